#include "ncap/cli/commands.h"
#include "ncap/cli/display.h"
#include "support/memory.h"
#include "support/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DATE_LENGTH 10

static void add_safe(struct buffer *out, const char *text)
{
    text_for_terminal(out, text, strlen(text));
}

static void add_identity(struct buffer *out, const json_t *stim)
{
    static const struct {
        const char *member;
        const char *label;
    } rows[] = {
        {"manufacturer", "Manufacturer"}, {"model", "Model"},
        {"version", "Version"},           {"serial", "Serial"},
        {"description", "Description"},   {"uuid", "UUID"},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const json_t *value = json_object_get(stim, rows[i].member);
        if (json_string_length(value) > 0) {
            buffer_printf(out, "%-14s", rows[i].label);
            text_for_terminal(out, json_string_value(value), json_string_length(value));
            buffer_add_byte(out, '\n');
        }
    }
    buffer_printf(out, "%-14s", "Data rate");
    familiar_bit_rate(out, member_number(stim, "max_data_rate"));
    buffer_add_byte(out, '\n');
}

static void add_range(struct buffer *out, const struct display *display)
{
    struct familiar_unit difference = display->unit;
    double uncertainty = member_number(display->channel, "uncertainty");

    familiar_number(out, &display->unit, member_number(display->channel, "min"), 0);
    buffer_add_text(out, " to ");
    familiar_quantity(out, &display->unit, member_number(display->channel, "max"), 0);
    difference.offset = 0;
    if (uncertainty > 0) {
        buffer_add_text(out, " ± ");
        familiar_quantity(out, &difference, uncertainty, 0);
    }
}

static void add_calibration(struct buffer *out, const json_t *calibration)
{
    if (!json_is_object(calibration)) {
        return;
    }
    const char *date = member_text(calibration, "date");
    const char *due = member_text(calibration, "due");
    buffer_printf(out, ", calibrated%s%.*s", date[0] != '\0' ? " " : "", DATE_LENGTH, date);
    if (due[0] != '\0') {
        buffer_printf(out, ", %s %.*s",
                      member_flag(calibration, "overdue") ? "OVERDUE since" : "due", DATE_LENGTH,
                      due);
    }
}

static void add_channel(struct buffer *out, const struct display *display)
{
    const json_t *channel = display->channel;
    const json_t *data = json_object_get(channel, "data");
    double count = member_number(data, "count");
    struct buffer facts = {0};

    buffer_add_text(&facts, member_text(channel, "type"));
    if (count > 0) {
        buffer_add_text(&facts, ", ");
        add_range(&facts, display);
        buffer_printf(&facts, ", %g-bit %s", member_number(data, "bits"),
                      member_text(data, "model"));
    }
    if (count > 1) {
        buffer_printf(&facts, ", series of %g", count);
    }
    add_calibration(&facts, json_object_get(channel, "calibration"));

    buffer_printf(out, "Channel %-6u", channel_number(channel));
    if (json_is_string(json_object_get(channel, "name"))) {
        display_name(out, channel);
        buffer_add_text(out, ": ");
    }
    add_safe(out, facts.data);
    buffer_add_text(out, json_object_get(channel, "error") != NULL ? " (unusable)\n" : "\n");
    buffer_free(&facts);
}

static bool add_text(struct session *session, struct buffer *out)
{
    const json_t *channels = json_object_get(session->stim, "channels");
    struct display *displays = displays_for(session, channels);

    if (displays == NULL) {
        return false;
    }
    add_identity(out, session->stim);
    for (size_t i = 0; i < json_array_size(channels); i++) {
        add_channel(out, &displays[i]);
    }
    free(displays);
    return true;
}

static bool show_info(struct session *session, void *context)
{
    const struct client_request request = {"GET", ""};
    struct buffer out = {0};
    bool done = cli_value(session->call, "json") != NULL
                    ? session->client->request(session->client, &request, &out, &session->failure)
                    : add_text(session, &out);

    (void)context;
    fputs(buffer_text(&out), stdout);
    buffer_free(&out);
    return done && (session->damaged == 0 || fail(&session->failure, "the STIM has damaged TEDS"));
}

static enum exit_status run(const struct cli_call *call)
{
    return session_run(call, NEEDS_STIM, show_info, NULL);
}

static const struct cli_option options[] = {JSON_OPTION, SESSION_OPTIONS, {0}};

const struct cli_command info_command = {
    .name = "info",
    .usage = "LINK [OPTION...]",
    .summary = "Show a STIM's identity and channels.",
    .options = options,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
