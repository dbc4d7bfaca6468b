#include "teds/description/fields.h"

#include <string.h>

const char *const field_elements[] = {"range",      "data", "series", "timing",
                                      "worst-case", "keys", NULL};

const struct ieee1451_teds2_field *next_field(enum ieee1451_teds2_kind kind, const char *element,
                                              size_t *index)
{
    const struct ieee1451_teds2_field *field;

    do {
        field = ieee1451_teds2_field_at(kind, (*index)++);
    } while (field != NULL && strcmp(field->element, element) != 0);
    return field;
}

size_t field_size(const struct ieee1451_teds2_field *field)
{
    static const size_t sizes[] = {
        [IEEE1451_TEDS2_FIELD_U8] = sizeof(uint8_t),
        [IEEE1451_TEDS2_FIELD_U16] = sizeof(uint16_t),
        [IEEE1451_TEDS2_FIELD_U32] = sizeof(uint32_t),
        [IEEE1451_TEDS2_FIELD_FLOAT] = sizeof(float),
        [IEEE1451_TEDS2_FIELD_UUID] = IEEE1451_UUID_SIZE,
        [IEEE1451_TEDS2_FIELD_UNITS] = sizeof(struct ieee1451_units),
    };

    return sizes[field->type];
}

struct float_style field_style(const struct ieee1451_teds2_field *field, const struct unit *unit)
{
    switch (field->meaning) {
    case IEEE1451_MEANS_SECONDS:
        return (struct float_style){
            .unit = {.si.halves[IEEE1451_SECOND] = 2, .scale = 1},
            .never_negative = strcmp(field->attribute, "timing-correction") != 0,
        };
    case IEEE1451_MEANS_DIFFERENCE:
        return (struct float_style){.unit = *unit, .difference = true, .never_negative = true};
    case IEEE1451_MEANS_SERIES_DIFFERENCE:
        return (struct float_style){.unit = *unit, .difference = true};
    default:
        return (struct float_style){.unit = *unit};
    }
}
