#include "support/memory.h"
#include "teds/dot0/converter.h"
#include "teds/set/syntax.h"

#include <stdlib.h>

void conversion_lose(struct conversion *conversion, bool is_said, const char *what)
{
    if (is_said) {
        buffer_printf(&conversion->lost, "%s%s", conversion->lost.size > 0 ? "; " : "", what);
    }
}

static bool convert_end_user(struct conversion *conversion)
{
    struct ieee1451_bytes body;

    ieee1451_teds_open(conversion->image->bytes, &body);
    ieee1451_teds0_tuple_put(&conversion->out, IEEE1451_TEDS0_END_USER_DATA, body);
    return true;
}

static bool convert_extension(struct conversion *conversion)
{
    conversion_lose(conversion, true, "all of it");
    return false;
}

/* It is required, but what it holds for a wired link is not known here. */
static bool convert_phy(struct conversion *conversion)
{
    (void)conversion;
    return true;
}

static const struct rule {
    enum ieee1451_teds2_kind from;
    uint8_t to;
    bool (*convert)(struct conversion *conversion);
} rules[] = {
    {IEEE1451_TEDS2_META, IEEE1451_TEDS0_META, convert_meta},
    {IEEE1451_TEDS2_META, IEEE1451_TEDS0_PHY, convert_phy},
    {IEEE1451_TEDS2_META, IEEE1451_TEDS0_NAME, convert_name},
    {IEEE1451_TEDS2_META_ID, IEEE1451_TEDS0_META_ID, convert_identity},
    {IEEE1451_TEDS2_CHANNEL, IEEE1451_TEDS0_CHANNEL, convert_channel},
    {IEEE1451_TEDS2_CHANNEL, IEEE1451_TEDS0_NAME, convert_name},
    {IEEE1451_TEDS2_CHANNEL_ID, IEEE1451_TEDS0_CHANNEL_ID, convert_identity},
    {IEEE1451_TEDS2_CALIBRATION, IEEE1451_TEDS0_CALIBRATION, convert_calibration},
    {IEEE1451_TEDS2_CALIBRATION_ID, IEEE1451_TEDS0_CALIBRATION_ID, convert_identity},
    {IEEE1451_TEDS2_END_USER, IEEE1451_TEDS0_END_USER, convert_end_user},
    {IEEE1451_TEDS2_EXTENSION, 0, convert_extension},
};

/* Measures, widens the tuples' lengths until they hold the longest value, and then writes. */
static bool encode(const struct rule *rule, struct conversion *conversion,
                   struct ieee1451_teds0_id id, struct buffer *bytes)
{
    enum ieee1451_error error;

    do {
        buffer_truncate(&conversion->lost, 0);
        ieee1451_teds0_start(&conversion->out, id, (uint8_t *)bytes->data, bytes->size);
        if (!rule->convert(conversion)) {
            return false;
        }
        error = ieee1451_teds0_finish(&conversion->out);
        if (error == IEEE1451_ERROR_LENGTH) {
            id.tuple_length++;
        } else if (error == IEEE1451_ERROR_NO_SPACE &&
                   conversion->out.size <= IEEE1451_TEDS_MAX_SIZE) {
            buffer_extend(bytes, conversion->out.size - bytes->size);
        } else if (error != IEEE1451_OK) {
            conversion_lose(conversion, true, "all of it, as it is too large");
            return false;
        }
    } while (error != IEEE1451_OK);
    return true;
}

static void apply(const struct rule *rule, struct conversion conversion,
                  enum ieee1451_teds0_edition edition, struct dot0_set *to)
{
    struct dot0_image image = {.access_code = rule->to, .channel = conversion.image->channel};

    if (encode(rule, &conversion, ieee1451_teds0_usual_id(edition, rule->to), &image.bytes)) {
        to->images = reallocate(to->images, to->count + 1, sizeof *to->images);
        to->images[to->count++] = image;
    }
    if (conversion.lost.size > 0) {
        char stem[TEDS_NAME_SIZE];
        struct buffer line = {0};
        teds_file_stem(conversion.image->address, image.channel, stem);
        buffer_printf(&line, "%s: %s", stem, conversion.lost.data);
        to->losses = reallocate(to->losses, to->loss_count + 1, sizeof *to->losses);
        to->losses[to->loss_count++] = line.data;
    }
    buffer_free(&conversion.lost);
}

bool dot0_convert(const struct teds_set *from, enum ieee1451_teds0_edition edition,
                  const uint8_t *uuid, struct dot0_set *to, struct failure *failure)
{
    *to = (struct dot0_set){0};
    if (uuid != NULL && edition != IEEE1451_TEDS0_EDITION_2024) {
        return fail(failure, "only 1451.0-2024 has a UUID of 16 bytes");
    }
    for (size_t i = 0; i < from->count; i++) {
        if (check_syntax(&from->images[i], failure) != IEEE1451_OK) {
            char stem[TEDS_NAME_SIZE];
            teds_file_stem(from->images[i].address, from->images[i].channel, stem);
            failure_prefix(failure, "%s", stem);
            return false;
        }
    }
    for (size_t i = 0; i < from->count; i++) {
        struct conversion conversion = {.from = from, .image = &from->images[i], .uuid = uuid};
        for (size_t k = 0; k < COUNT_OF(rules); k++) {
            if (rules[k].from == conversion.image->kind) {
                apply(&rules[k], conversion, edition, to);
            }
        }
    }
    return true;
}

struct ieee1451_bytes dot0_set_find(const struct dot0_set *set, unsigned access_code,
                                    unsigned channel)
{
    for (size_t i = 0; i < set->count; i++) {
        if (set->images[i].access_code == access_code && set->images[i].channel == channel) {
            return buffer_bytes(&set->images[i].bytes);
        }
    }
    return (struct ieee1451_bytes){NULL, 0};
}

void dot0_set_free(struct dot0_set *set)
{
    for (size_t i = 0; i < set->count; i++) {
        buffer_free(&set->images[i].bytes);
    }
    for (size_t i = 0; i < set->loss_count; i++) {
        free(set->losses[i]);
    }
    free(set->images);
    free(set->losses);
    *set = (struct dot0_set){0};
}
