/* Any set of TEDS that can be decoded comes back from its description, byte for byte. */
#include "tests/unit/harness.h"

#include "support/memory.h"
#include "teds/description/curve.h"
#include "teds/description/fields.h"
#include "teds/description/loader.h"

#include <math.h>
#include <stdlib.h>

#define SEEDS 8
#define SETS_FOR_A_SEED 40
#define MOST_LANGUAGES 3

struct maker {
    uint64_t state;
    struct pool pool;
    struct teds_set set;
    uint8_t out[1 << 14];
};

static uint8_t below(struct maker *maker, uint32_t bound)
{
    return (uint8_t)random_below(&maker->state, bound);
}

/* Half are as people write them, and half are any bits at all. */
static float any_float(struct maker *maker)
{
    uint32_t bits = (uint32_t)random_next(&maker->state);
    const float special[] = {0, -0.0F, NAN, INFINITY, 1e-45F};
    float value;

    if (below(maker, 8) == 0) {
        return special[below(maker, COUNT_OF(special))];
    }
    memcpy(&value, &bits, sizeof value);
    return below(maker, 2) == 0 ? value : (float)(bits % 100000) / 100;
}

static float finite_float(struct maker *maker)
{
    float value = any_float(maker);

    return isfinite(value) ? value : 1;
}

static struct ieee1451_bytes any_bytes(struct maker *maker)
{
    static const char awkward[] = "ab \\x41<&\"'\t\n\r=";
    size_t size = below(maker, 2) == 0 ? 0 : below(maker, 24);
    uint8_t *bytes = maker->pool.memory.take(&maker->pool.memory, size);
    bool text = below(maker, 4) != 0;

    for (size_t i = 0; i < size; i++) {
        bytes[i] = text ? (uint8_t)awkward[below(maker, sizeof awkward - 1)] : below(maker, 256);
    }
    return (struct ieee1451_bytes){bytes, size};
}

static void any_units(struct maker *maker, struct ieee1451_units *units)
{
    units->kind = below(maker, 2) == 0 ? IEEE1451_UNITS_PRODUCT : below(maker, 7);
    for (size_t count = below(maker, 4); count > 0; count--) {
        size_t base = below(maker, IEEE1451_BASE_UNITS);
        units->halves[base] = (int8_t)(below(maker, 2) == 0 ? 2 : below(maker, 256) - 128);
    }
}

static void any_fields(struct maker *maker, enum ieee1451_teds2_kind kind, void *record)
{
    const struct ieee1451_teds2_field *field;

    for (size_t i = 0; (field = ieee1451_teds2_field_at(kind, i)) != NULL; i++) {
        uint8_t *member = (uint8_t *)record + field->offset;
        if (field->type == IEEE1451_TEDS2_FIELD_FLOAT) {
            memcpy(member, &(float){any_float(maker)}, sizeof(float));
        } else if (field->type == IEEE1451_TEDS2_FIELD_UNITS) {
            any_units(maker, (void *)member);
        } else if (below(maker, 3) != 0) {
            ieee1451_teds2_field_set(field, record, below(maker, 4));
        } else {
            for (size_t at = 0; at < field_size(field); at++) {
                member[at] = below(maker, 256);
            }
        }
    }
}

/* Each TEDS is left out now and then, the mandatory ones too. */
static void keep(struct maker *maker, uint8_t address, uint8_t channel, size_t size)
{
    ck_assert(size > 0 && size <= sizeof maker->out);
    if (below(maker, 4) != 0) {
        teds_set_put(&maker->set, address, channel, (struct ieee1451_bytes){maker->out, size});
    }
}

/* Groups and their names are both packed as counted bytes. */
static uint8_t any_packed(struct maker *maker, bool typed, struct buffer *packed)
{
    uint8_t count = below(maker, 3);

    for (size_t i = 0; i < count; i++) {
        struct ieee1451_bytes item = any_bytes(maker);
        if (typed) {
            buffer_add_byte(packed, below(maker, 16));
        }
        buffer_add_byte(packed, (int)item.size);
        buffer_add(packed, item.data, item.size);
    }
    return count;
}

static void any_meta(struct maker *maker)
{
    struct ieee1451_teds2_meta meta = {.spare = any_bytes(maker)};
    struct buffer groups = {0};

    any_fields(maker, IEEE1451_TEDS2_META, &meta);
    meta.group_count = any_packed(maker, true, &groups);
    meta.groups = buffer_bytes(&groups);
    meta.empty_grouping = below(maker, 2) == 0;
    keep(maker, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL,
         ieee1451_teds2_meta_encode(&meta, maker->out, sizeof maker->out));
    buffer_free(&groups);
}

static void any_identity(struct maker *maker, enum ieee1451_teds2_kind kind, uint8_t channel)
{
    struct ieee1451_teds2_identity languages[MOST_LANGUAGES] = {0};
    struct buffer names = {0};
    uint8_t name_count = any_packed(maker, false, &names);
    size_t count = 1U + below(maker, MOST_LANGUAGES);

    for (struct ieee1451_teds2_identity *one = languages; one < languages + count; one++) {
        one->character_set = below(maker, 2);
        one->character_format = below(maker, 2);
        one->language = below(maker, 2) == 0 ? 25 : below(maker, 256);
        one->manufacturer = any_bytes(maker);
        one->model = any_bytes(maker);
        one->version = any_bytes(maker);
        one->serial = any_bytes(maker);
        one->date_code = any_bytes(maker);
        one->description = any_bytes(maker);
        one->group_count = name_count;
        one->group_names = buffer_bytes(&names);
    }
    keep(maker, ieee1451_teds2_address(kind), channel,
         ieee1451_teds2_identity_encode(kind, languages, count, maker->out, sizeof maker->out));
    buffer_free(&names);
}

static void any_multinomial(struct maker *maker, struct curve *curve)
{
    size_t coefficients = 1;

    curve->input_count = (uint8_t)(1 + below(maker, 3));
    for (size_t k = 0; k < curve->input_count; k++) {
        float boundary = below(maker, 4) == 0 ? -INFINITY : finite_float(maker);

        curve->channels[k] = below(maker, 5);
        curve->keys[k] = below(maker, 2);
        curve->degrees[k] = below(maker, 3);
        curve->segments[k] = (uint8_t)(1 + below(maker, 2));
        add_float(&curve->boundaries, boundary);
        for (size_t i = 0; i < curve->segments[k]; i++) {
            boundary = fmaxf(boundary, finite_float(maker));
            add_float(&curve->boundaries, boundary);
            add_float(&curve->offsets, finite_float(maker));
        }
        coefficients *= (size_t)curve->segments[k] * (curve->degrees[k] + 1U);
    }
    while (coefficients-- > 0) {
        add_float(&curve->coefficients, finite_float(maker));
    }
}

static void any_calibration(struct maker *maker, uint8_t channel, bool actuator)
{
    struct curve curve = {0};
    struct point points[4];

    for (size_t i = 0; i < COUNT_OF(points); i++) {
        points[i].input = (float)(300 * i + below(maker, 256));
        points[i].output = finite_float(maker) / 4;
    }
    if (below(maker, 2) == 0) {
        curve_through(&curve, channel, actuator, points, 2U + below(maker, 3));
    } else {
        any_multinomial(maker, &curve);
    }
    struct ieee1451_teds2_calibration calibration = curve_view(&curve);
    calibration.date = (uint32_t)random_next(&maker->state);
    calibration.interval = (uint32_t)random_next(&maker->state);
    keep(maker, IEEE1451_ADDRESS_CALIBRATION_TEDS, channel,
         ieee1451_teds2_calibration_encode(&calibration, maker->out, sizeof maker->out));
    curve_free(&curve);
}

static void any_free_form(struct maker *maker, uint8_t channel)
{
    struct ieee1451_teds2_extension extension = {.data = any_bytes(maker)};
    uint8_t address = IEEE1451_ADDRESS_EXTENSION_TEDS + below(maker, IEEE1451_ADDRESS_BLOCK);

    extension.id = (uint16_t)random_next(&maker->state);
    extension.version = below(maker, 2);
    keep(maker, address, channel,
         ieee1451_teds2_extension_encode(&extension, maker->out, sizeof maker->out));
    keep(maker, IEEE1451_ADDRESS_END_USER_TEDS, channel,
         ieee1451_teds_encode(any_bytes(maker), maker->out, sizeof maker->out));
}

static void any_set(struct maker *maker)
{
    any_meta(maker);
    any_identity(maker, IEEE1451_TEDS2_META_ID, IEEE1451_GLOBAL);
    any_free_form(maker, IEEE1451_GLOBAL);
    for (uint8_t left = below(maker, 4); left > 0; left--) {
        uint8_t number = below(maker, 8) == 0 ? (uint8_t)(256 - left) : left;
        struct ieee1451_teds2_channel channel = {.spare = any_bytes(maker)};

        any_fields(maker, IEEE1451_TEDS2_CHANNEL, &channel);
        keep(maker, IEEE1451_ADDRESS_TEDS, number,
             ieee1451_teds2_channel_encode(&channel, maker->out, sizeof maker->out));
        any_identity(maker, IEEE1451_TEDS2_CHANNEL_ID, number);
        any_identity(maker, IEEE1451_TEDS2_CALIBRATION_ID, number);
        any_calibration(maker, number, channel.type == IEEE1451_ACTUATOR);
        any_free_form(maker, number);
    }
}

static void assert_round_trip(const struct teds_set *set)
{
    static struct description built;
    struct buffer xml = {0};
    struct failure failure;

    ck_assert_msg(description_write(set, &xml, &failure), "%s", failure.message);
    struct xml_element *root = xml_open_bytes("written", buffer_bytes(&xml), "stim", &failure);
    ck_assert(root != NULL);
    ck_assert(load_document(root, NULL, LOAD_PARTIAL | LOAD_QUIETLY, &built, &failure));
    ck_assert_uint_eq(built.teds.count, set->count);
    for (size_t i = 0; i < set->count; i++) {
        const struct teds_image *image = &set->images[i];
        const struct teds_image *twin = teds_set_find(&built.teds, image->address, image->channel);
        ck_assert(twin != NULL && twin->bytes.size == image->bytes.size);
        ck_assert_mem_eq(twin->bytes.data, image->bytes.data, image->bytes.size);
    }
    description_free(&built);
    buffer_free(&xml);
}

START_TEST(any_set_builds_back)
{
    struct maker maker = {.state = (uint64_t)_i};

    for (int i = 0; i < SETS_FOR_A_SEED; i++) {
        pool_init(&maker.pool, SIZE_MAX);
        any_set(&maker);
        assert_round_trip(&maker.set);
        teds_set_free(&maker.set);
        pool_free(&maker.pool);
    }
}
END_TEST

static const struct {
    const char *simulate;
    struct simulated_signal expected;
} signals[] = {
    {"", {WAVE_NONE}},
    {"<simulate raw='7'/>", {WAVE_CONSTANT, true, 7, 7}},
    {"<simulate value='20'/>", {WAVE_CONSTANT, false, 0.02, 0.02}},
    {"<simulate wave='Ramp' period='2 min' max='1 V'/>", {WAVE_RAMP, false, 0, 1, 120}},
    {"<simulate wave='square' period='1' raw-min='1' raw-max='9'/>", {WAVE_SQUARE, true, 1, 9, 1}},
};

START_TEST(signals_come_in_si)
{
    static struct description built;
    const struct simulated_signal *expected = &signals[_i].expected;
    struct buffer xml = {0};
    struct failure failure;

    buffer_printf(&xml,
                  "<stim><channel type='sensor'><data bits='8'/>"
                  "<range unit='mV' min='0' max='2000'/>%s</channel></stim>",
                  signals[_i].simulate);
    struct xml_element *root = xml_open_bytes("test", buffer_bytes(&xml), "stim", &failure);
    ck_assert(root != NULL && load_document(root, NULL, 0, &built, &failure));
    ck_assert_int_eq(built.signals[1].wave, expected->wave);
    ck_assert_int_eq(built.signals[1].raw, expected->raw);
    ck_assert_double_eq_tol(built.signals[1].least, expected->least, 1e-12);
    ck_assert_double_eq_tol(built.signals[1].greatest, expected->greatest, 1e-12);
    ck_assert_double_eq(built.signals[1].period, expected->period);
    description_free(&built);
    buffer_free(&xml);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_set_builds_back, 0, SEEDS);
    tcase_add_loop_test(tests, signals_come_in_si, 0, COUNT_OF(signals));
}
