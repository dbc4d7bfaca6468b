/* Checks that suit both the Meta-TEDS and a Channel TEDS. */
#include "teds/check/checker.h"

#include "teds/show/show.h"

#include <math.h>
#include <string.h>

void check_fields(const struct checker *checker, enum ieee1451_teds2_kind kind, const void *record)
{
    const struct ieee1451_teds2_field *field;

    for (size_t i = 0; (field = ieee1451_teds2_field_at(kind, i)) != NULL; i++) {
        const void *member = (const char *)record + field->offset;
        uint32_t number = ieee1451_teds2_field_get(field, record);
        bool has_names = field_value_name(field, 0) != NULL;
        if (has_names && field_value_name(field, number) == NULL) {
            note(checker, SEVERITY_ERROR, "%s %s %u is reserved", field->element, field->attribute,
                 number);
        }
        if (field->type == IEEE1451_TEDS2_FIELD_UNITS &&
            units_kind_name(((const struct ieee1451_units *)member)->kind) == NULL) {
            note(checker, SEVERITY_ERROR, "the %s unit is of a reserved kind", field->element);
        }
        /* NaN stands for a time that does not apply. The timing correction alone has a sign. */
        if (field->meaning == IEEE1451_MEANS_SECONDS) {
            float time = *(const float *)member;
            if (isinf(time) || (time < 0 && strcmp(field->attribute, "timing-correction") != 0)) {
                note(checker, SEVERITY_ERROR, "the %s time of %g s is negative or infinite",
                     field->attribute, time);
            }
        }
    }
}

static void check_block_key(const struct checker *checker, const char *name, uint8_t key, int first)
{
    int index = (key & ~IEEE1451_READ) - first;

    if (key != 0 && (index < 0 || index >= IEEE1451_ADDRESS_BLOCK)) {
        note(checker, SEVERITY_WARNING, "the %s key is %d, which is no address of its block", name,
             key);
    }
}

static void check_extensions(const struct checker *checker, uint8_t key)
{
    int top = 0;

    for (int i = 0; i < IEEE1451_ADDRESS_BLOCK; i++) {
        uint8_t address = (uint8_t)(IEEE1451_ADDRESS_EXTENSION_TEDS + i);
        if (teds_set_find(checker->set, address, checker->channel) != NULL) {
            top = address | IEEE1451_READ;
        }
    }
    if (top > (key | IEEE1451_READ)) {
        note(checker, SEVERITY_ERROR,
             "there is an extension TEDS at %d, but the teds-extension key is %d", top, key);
    } else if (checker->whole && key != 0 && top != (key | IEEE1451_READ)) {
        note(checker, SEVERITY_WARNING, "the teds-extension key is %d, but there is no such TEDS",
             key);
    }
}

void check_keys(const struct checker *checker, const struct ieee1451_teds2_keys *keys)
{
    const struct teds_image *end_user =
        teds_set_find(checker->set, IEEE1451_ADDRESS_END_USER_TEDS, checker->channel);

    check_block_key(checker, "calibration-extension", keys->calibration_extension,
                    IEEE1451_ADDRESS_CALIBRATION_EXTENSION);
    check_block_key(checker, "nonvolatile-data", keys->nonvolatile_data,
                    IEEE1451_ADDRESS_NONVOLATILE_DATA);
    check_block_key(checker, "teds-extension", keys->teds_extension,
                    IEEE1451_ADDRESS_EXTENSION_TEDS);
    check_extensions(checker, keys->teds_extension);
    if (end_user == NULL) {
        if (checker->whole && keys->end_user != 0) {
            note(checker, SEVERITY_WARNING, "the end-user key is set, but there is no such TEDS");
        }
    } else if (keys->end_user == 0) {
        note(checker, SEVERITY_ERROR, "there is an end-user TEDS, but the end-user key is 0");
    } else if (keys->writable_length != 0 && end_user->bytes.size > keys->writable_length) {
        note(checker, SEVERITY_WARNING,
             "the end-user TEDS has %zu bytes, but the writable length is %u", end_user->bytes.size,
             keys->writable_length);
    }
}

void check_spare(const struct checker *checker, struct ieee1451_bytes spare)
{
    if (spare.size > 0) {
        note(checker, SEVERITY_WARNING, "%zu spare bytes follow the last field", spare.size);
    }
}
