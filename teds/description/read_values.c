#include "teds/description/loader.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define LIST_SEPARATORS " \t\n;"

void store_encoded(struct loader *loader, const struct xml_element *source, uint8_t address,
                   uint8_t channel, size_t size)
{
    if (size == 0 || size > IEEE1451_TEDS_MAX_SIZE) {
        xml_refuse(source, NULL, "<%s> holds more than its TEDS can; shorten it", source->name);
    }
    if (xml_ok(source)) {
        teds_set_put(&loader->description->teds, address, channel,
                     (struct ieee1451_bytes){loader->encoded, size});
    }
}

bool is_omitted(const struct xml_element *owner)
{
    bool omitted = false;

    xml_flag(owner, "omit", &omitted);
    return omitted;
}

const char *text_at(const struct xml_element *element, const char *name)
{
    return strcmp(name, "#text") == 0 ? element->text.data : xml_text(element, name);
}

static bool refused(const struct xml_element *element, const char *name,
                    const struct failure *failure)
{
    xml_refuse(element, name, "%s", failure->message);
    return false;
}

bool read_byte(const struct xml_element *element, const char *name, uint8_t *value)
{
    int64_t number;

    if (!xml_integer(element, name, 0, UINT8_MAX, &number)) {
        return false;
    }
    *value = (uint8_t)number;
    return true;
}

bool read_named(const struct xml_element *element, const char *name,
                const char *(*name_of)(uint8_t value), uint8_t *value)
{
    const char *text = xml_text(element, name);
    struct buffer words = {0};
    uint8_t values[UINT8_MAX + 1];
    size_t count = 0;
    size_t index;

    if (text == NULL || isdigit((unsigned char)*text)) {
        return read_byte(element, name, value);
    }
    for (unsigned candidate = 0; candidate <= UINT8_MAX; candidate++) {
        if (name_of((uint8_t)candidate) != NULL) {
            buffer_printf(&words, "%s ", name_of((uint8_t)candidate));
            values[count++] = (uint8_t)candidate;
        }
    }
    bool found = xml_choice(element, name, buffer_text(&words), &index) && index < count;
    if (found) {
        *value = values[index];
    }
    buffer_free(&words);
    return found;
}

bool read_float(const struct xml_element *element, const char *name,
                const struct float_style *style, float *value)
{
    const char *text = xml_text(element, name);
    struct failure failure;

    return text != NULL &&
           (float_parse(text, style, value, &failure) || refused(element, name, &failure));
}

bool read_units(const struct xml_element *element, const char *name, struct unit *unit)
{
    const char *text = xml_text(element, name);
    struct failure failure;

    return text != NULL && (units_parse(text, unit, &failure) || refused(element, name, &failure));
}

bool read_rounded(const struct xml_element *element, const char *name,
                  bool (*parse)(const char *text, double *value, struct failure *failure),
                  uint32_t *value)
{
    const char *text = xml_text(element, name);
    struct failure failure;
    double number;

    if (text == NULL) {
        return false;
    }
    if (!parse(text, &number, &failure)) {
        return refused(element, name, &failure);
    }
    if (round(number) > UINT32_MAX || (number > 0 && round(number) == 0)) {
        xml_refuse(element, name, "\"%.60s\" comes to %g; a TEDS holds a whole number up to %lu",
                   text, number, (unsigned long)UINT32_MAX);
        return false;
    }
    *value = (uint32_t)round(number);
    return true;
}

bool read_hex(const struct xml_element *element, const char *name, struct buffer *bytes)
{
    const char *text = text_at(element, name);
    struct failure failure;

    return text != NULL && (hex_parse(text, bytes, &failure) || refused(element, name, &failure));
}

bool next_item(const char **list, struct buffer *item)
{
    const char *start = *list != NULL ? *list + strspn(*list, LIST_SEPARATORS) : "";
    size_t size = strcspn(start, LIST_SEPARATORS);
    bool ends_in_comma = size > 1 && start[size - 1] == ',';

    buffer_free(item);
    if (size == 0) {
        return false;
    }
    buffer_add(item, start, size - ends_in_comma);
    *list = start + size;
    return true;
}

uint8_t channel_meant(const struct loader *loader, const struct xml_element *element,
                      const char *name, const char *text)
{
    struct failure not_a_number;
    double number;
    size_t matches = 0;
    uint8_t meant = 0;

    if (number_parse(text, &number, &not_a_number) && number >= 0 &&
        number <= IEEE1451_MAX_CHANNELS && number == rint(number)) {
        meant = (uint8_t)number;
        matches = !loader->strict || (meant > 0 && loader->owners[meant] != NULL);
    } else {
        for (unsigned channel = 1; channel <= IEEE1451_MAX_CHANNELS; channel++) {
            const char *known = xml_text(loader->owners[channel], "name");
            if (known != NULL && strcmp(known, text) == 0) {
                meant = (uint8_t)channel;
                matches++;
            }
        }
    }
    if (matches != 1) {
        xml_refuse(element, name,
                   "%s channel is \"%.60s\"; give the number or the unique name of one",
                   matches == 0 ? "no" : "more than one", text);
    }
    return meant;
}
