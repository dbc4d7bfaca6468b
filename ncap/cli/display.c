#include "ncap/cli/display.h"

#include "support/memory.h"
#include "support/number.h"
#include "support/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Of a double's size. Finer digits would show the rounding in a change of unit. */
#define DOUBLE_RESOLUTION 1e-13

static bool has_model(const json_t *channel, const char *model)
{
    return strcmp(member_text(json_object_get(channel, "data"), "model"), model) == 0;
}

static struct display familiar_display(const json_t *channel)
{
    const json_t *familiar = json_object_get(channel, "display");
    struct display display = {
        .channel = channel,
        .unit = {.scale = member_number(familiar, "scale"),
                 .offset = member_number(familiar, "offset")},
        .resolution = fmax(member_number(channel, "resolution"), 0),
        .verbatim = has_model(channel, "integer") && member_text(channel, "unit")[0] == '\0' &&
                    !json_is_object(json_object_get(channel, "calibration")),
    };

    snprintf(display.unit.symbol, sizeof display.unit.symbol, "%s", member_text(familiar, "unit"));
    return display;
}

bool channel_unit(const json_t *channel, struct unit *unit)
{
    const char *symbol = member_text(channel, "unit");
    struct failure ignored;

    return symbol[0] != '\0' && unit_parse(symbol, unit, &ignored);
}

bool unit_fits(const struct unit *unit, const json_t *channel)
{
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];

    return ieee1451_units_symbol(&unit->si, symbol) &&
           strcmp(symbol, member_text(channel, "unit")) == 0;
}

static void adopt_unit(struct display *display, const struct unit *unit, const char *text)
{
    const char *symbol = strcmp(text, "degC") == 0 ? "°C" : text;

    display->unit.scale = unit->scale;
    display->unit.offset = unit->offset;
    snprintf(display->unit.symbol, sizeof display->unit.symbol, "%s",
             strcmp(text, "degF") == 0 ? "°F" : symbol);
}

struct display *displays_for(struct session *session, const json_t *channels)
{
    const char *text = cli_value(session->call, "unit");
    size_t count = json_array_size(channels);
    size_t fitting = 0;
    struct unit unit;

    if (text != NULL && !unit_parse(text, &unit, &session->failure)) {
        return NULL;
    }
    struct display *displays = allocate(count, sizeof *displays);
    for (size_t i = 0; i < count; i++) {
        displays[i] = familiar_display(json_array_get(channels, i));
        if (text != NULL && unit_fits(&unit, displays[i].channel)) {
            adopt_unit(&displays[i], &unit, text);
            fitting++;
        }
    }
    if (text != NULL && fitting == 0) {
        const char *own = member_text(displays[0].channel, "unit");
        failure_set(&session->failure, "cannot give values in %s: channel %u holds %s", text,
                    channel_number(displays[0].channel), own[0] != '\0' ? own : "digital data");
        free(displays);
        return NULL;
    }
    return displays;
}

void display_name(struct buffer *out, const json_t *channel)
{
    const json_t *name = json_object_get(channel, "name");

    if (json_string_length(name) > 0) {
        text_for_terminal(out, json_string_value(name), json_string_length(name));
    } else {
        buffer_printf(out, "channel %u", channel_number(channel));
    }
}

static void add_number(struct buffer *out, const struct display *display, const json_t *value)
{
    double number = json_number_value(value);

    if (!json_is_number(value)) {
        buffer_add_text(out, "NaN");
    } else if (display->verbatim) {
        number_add_double(out, number);
    } else if (has_model(display->channel, "double")) {
        double size = fmax(fabs(number), fabs(display->unit.offset));
        familiar_number(out, &display->unit, number, size * DOUBLE_RESOLUTION);
    } else {
        familiar_number(out, &display->unit, number, display->resolution);
    }
}

static bool is_event(const struct display *display)
{
    return member_number(json_object_get(display->channel, "data"), "count") == 0;
}

void display_numbers(struct buffer *out, const struct display *display, const json_t *sample)
{
    const json_t *value = json_object_get(sample, "value");

    if (!json_is_array(value) && !is_event(display)) {
        add_number(out, display, value);
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        buffer_add_text(out, i > 0 ? " " : "");
        add_number(out, display, json_array_get(value, i));
    }
}

void display_sample(struct buffer *out, const struct display *display, const json_t *sample)
{
    const char *quality = member_text(sample, "quality");
    const char *symbol = display->unit.symbol;

    display_name(out, display->channel);
    buffer_add_text(out, is_event(display) ? ": event" : ": ");
    display_numbers(out, display, sample);
    if (symbol[0] != '\0' && !is_event(display)) {
        buffer_add_byte(out, ' ');
        text_for_terminal(out, symbol, strlen(symbol));
    }
    if (strcmp(quality, "good") != 0) {
        const char *words = strcmp(quality, "out_of_range") == 0 ? "out of range" : quality;
        buffer_add_text(out, " (");
        text_for_terminal(out, words, strlen(words));
        buffer_add_byte(out, ')');
    }
}

bool display_reply(struct session *session, const struct display *display,
                   const struct buffer *reply, struct buffer *out)
{
    if (cli_value(session->call, "json") != NULL) {
        buffer_add(out, reply->data, reply->size);
        return true;
    }
    json_t *sample = client_parse(reply, &session->failure);
    if (sample == NULL) {
        return false;
    }
    display_sample(out, display, sample);
    buffer_add_byte(out, '\n');
    json_decref(sample);
    return true;
}
