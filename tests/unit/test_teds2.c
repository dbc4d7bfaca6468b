/* The codecs against bytes worked out from the layouts, without the code under test. */
#include "tests/unit/harness.h"

#include <lib1451/uuid.h>

#define BYTES(array) ((struct ieee1451_bytes){(array), sizeof(array)})

/* clang-format off */
static const uint8_t meta_bytes[] = {
    0, 0, 0, 77, 2, 1,
    [20] = 2, 1,            /* channels, worst-case bytes */
    [52] = 0x3F, 0x80,      /* handshake: 1 s */
    [70] = 0x17, 0x70,      /* 6000 bit/s */
    0, 5, 1, 5, 2, 2, 1,    /* one quadrature group: channels 2 and 1 */
    0xFE, 0x56,
};

static const uint8_t channel_bytes[] = {
    0, 0, 0, 92, 1,
    [13] = 1,                                                /* actuator */
    0, 0x80, 0x80, 0x84, 0x82, 0x7A, 0x7E, 0x80, 0x80, 0x80, /* volt */
    0x40, 0x80, 0, 0, 0x41, 0x40, 0, 0,                      /* 4 to 12 */
    [38] = 2, 0, 12,                                         /* 12 bits in 2 bytes */
    [51] = 4, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80,
    [77] = 0x40,                                             /* warm-up: 2 s */
    [94] = 0xF5, 0x10,
};

static const uint8_t calibration_bytes[] = {
    0, 0, 0, 35, 0, 0, 0, 1, 0, 0, 0, 2,
    1, 3, 0, 1, 1,                  /* channel 3, raw, degree 1, one segment */
    0, 0, 0, 0, 0x40, 0x80, 0, 0,   /* from 0 to 4 */
    0x3F, 0x80, 0, 0,               /* offset 1 */
    0x40, 0, 0, 0, 0x3F, 0, 0, 0,   /* 2, 0.5 */
    0xFD, 0xD5,
};

static const uint8_t calibration_id_bytes[] = {
    0, 0, 0, 15, 1, 25,
    0, 9, 0, 0, 25, 0, 2, 'o', 'k', 0xFF, 0x01,
    0xFD, 0xD8,
};
/* clang-format on */

static uint8_t out[128];

static void expect_out(size_t size, struct ieee1451_bytes expected)
{
    ck_assert_uint_eq(size, expected.size);
    ck_assert_mem_eq(out, expected.data, size);
}

START_TEST(meta)
{
    struct ieee1451_teds2_meta decoded;
    struct ieee1451_teds2_group group;

    ck_assert_int_eq(ieee1451_teds2_meta_decode(BYTES(meta_bytes), &decoded), IEEE1451_OK);
    ck_assert_uint_eq(decoded.channel_count, 2);
    ck_assert(decoded.handshake == 1);
    ck_assert_uint_eq(decoded.max_data_rate, 6000);
    ck_assert(ieee1451_teds2_group_at(&decoded, 0, &group));
    ck_assert_uint_eq(group.type, IEEE1451_TEDS2_GROUP_QUADRATURE);
    ck_assert_uint_eq(group.members.size, 2);
    ck_assert_mem_eq(group.members.data, "\2\1", 2);
    ck_assert(!ieee1451_teds2_group_at(&decoded, 1, &group));
    expect_out(ieee1451_teds2_meta_encode(&decoded, out, sizeof out), BYTES(meta_bytes));
    decoded.group_count = 2;
    ck_assert_uint_eq(ieee1451_teds2_meta_encode(&decoded, out, sizeof out), 0);
}
END_TEST

START_TEST(channel)
{
    struct ieee1451_teds2_channel decoded;
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];

    ck_assert_int_eq(ieee1451_teds2_channel_decode(BYTES(channel_bytes), &decoded), IEEE1451_OK);
    ck_assert_uint_eq(decoded.calibration_key, IEEE1451_TEDS2_CALIBRATION_FIXED);
    ck_assert_uint_eq(decoded.type, IEEE1451_ACTUATOR);
    ck_assert(ieee1451_units_symbol(&decoded.units, symbol));
    ck_assert_str_eq(symbol, "V");
    ck_assert(decoded.lower_limit == 4 && decoded.upper_limit == 12 && decoded.warm_up == 2);
    ck_assert_uint_eq(decoded.data.bits, 12);
    ck_assert(!ieee1451_units_symbol(&decoded.series_units, symbol));
    expect_out(ieee1451_teds2_channel_encode(&decoded, out, sizeof out), BYTES(channel_bytes));
}
END_TEST

START_TEST(a_wrong_checksum_still_fills_the_result)
{
    struct ieee1451_teds2_channel decoded;

    memcpy(out, channel_bytes, sizeof channel_bytes);
    out[40] = 13;
    struct ieee1451_bytes damaged = {out, sizeof channel_bytes};
    ck_assert_int_eq(ieee1451_teds2_channel_decode(damaged, &decoded), IEEE1451_ERROR_CHECKSUM);
    ck_assert_uint_eq(decoded.data.bits, 13);
}
END_TEST

START_TEST(calibration)
{
    struct ieee1451_teds2_calibration decoded;

    ck_assert_int_eq(ieee1451_teds2_calibration_decode(BYTES(calibration_bytes), &decoded),
                     IEEE1451_OK);
    ck_assert(decoded.date == 1 && decoded.interval == 2 && decoded.channels[0] == 3);
    ck_assert(ieee1451_float_get(decoded.boundaries.data, 1) == 4);
    ck_assert(ieee1451_float_get(decoded.offsets.data, 0) == 1);
    ck_assert(ieee1451_float_get(decoded.coefficients.data, 1) == 0.5F);
    expect_out(ieee1451_teds2_calibration_encode(&decoded, out, sizeof out),
               BYTES(calibration_bytes));
}
END_TEST

START_TEST(a_calibration_that_cannot_be_evaluated_is_refused)
{
    static const struct {
        uint8_t at;
        uint8_t value;
        enum ieee1451_error error;
    } changes[] = {
        {12, 0, IEEE1451_ERROR_MALFORMED},    /* no input */
        {12, 200, IEEE1451_ERROR_LENGTH},     /* more inputs than bytes */
        {14, 2, IEEE1451_ERROR_MALFORMED},    /* an unknown key */
        {15, 2, IEEE1451_ERROR_LENGTH},       /* a coefficient short */
        {16, 0, IEEE1451_ERROR_MALFORMED},    /* no segment */
        {21, 0xC0, IEEE1451_ERROR_MALFORMED}, /* from 0 to -4 */
        {25, 0x7F, IEEE1451_ERROR_MALFORMED}, /* an infinite offset */
    };
    struct ieee1451_bytes changed = {out, sizeof calibration_bytes};

    for (size_t i = 0; i < sizeof changes / sizeof changes[0]; i++) {
        memcpy(out, calibration_bytes, changed.size);
        out[changes[i].at] = changes[i].value;
        ck_assert_int_eq(ieee1451_teds2_check(IEEE1451_TEDS2_CALIBRATION, changed),
                         changes[i].error);
    }
    memcpy(out, calibration_bytes, changed.size);
    memset(out + 17, 0xFF, 4); /* a NaN boundary */
    ck_assert_int_eq(ieee1451_teds2_check(IEEE1451_TEDS2_CALIBRATION, changed),
                     IEEE1451_ERROR_MALFORMED);
}
END_TEST

START_TEST(a_count_of_coefficients_that_would_wrap_to_zero_is_refused)
{
    uint8_t body[9 + 4 * 8 + 4 * 24] = {[8] = 8};
    uint8_t teds[sizeof body + 6];

    memset(body + 25, 255, 8); /* eight inputs of degree 255 make 2^64 terms */
    memset(body + 33, 1, 8);
    ieee1451_teds_encode(BYTES(body), teds, sizeof teds);
    ck_assert_int_eq(ieee1451_teds2_check(IEEE1451_TEDS2_CALIBRATION, BYTES(teds)),
                     IEEE1451_ERROR_MALFORMED);
}
END_TEST

START_TEST(identity)
{
    const enum ieee1451_teds2_kind kind = IEEE1451_TEDS2_CALIBRATION_ID;
    static const uint8_t long_text[256];
    struct ieee1451_teds2_identity decoded;

    ck_assert_int_eq(ieee1451_teds2_identity_decode(kind, BYTES(calibration_id_bytes), 1, &decoded),
                     IEEE1451_ERROR_NOT_FOUND);
    ck_assert_int_eq(ieee1451_teds2_identity_decode(kind, BYTES(calibration_id_bytes), 0, &decoded),
                     IEEE1451_OK);
    ck_assert_uint_eq(decoded.language, 25);
    ck_assert_uint_eq(decoded.description.size, 2);
    expect_out(ieee1451_teds2_identity_encode(kind, &decoded, 1, out, sizeof out),
               BYTES(calibration_id_bytes));
    decoded.model = BYTES(long_text);
    ck_assert_uint_eq(
        ieee1451_teds2_identity_encode(IEEE1451_TEDS2_CHANNEL_ID, &decoded, 1, NULL, 0), 0);
}
END_TEST

START_TEST(end_user_and_extension)
{
    static const uint8_t text[] = {'H', 'i'};
    static const uint8_t end_user[] = {0, 0, 0, 4, 'H', 'i', 0xFF, 0x4A};
    static const uint8_t extension[] = {0, 0, 0, 7, 1, 2, 0, 3, 0xAA, 0xFF, 0x48};
    struct ieee1451_teds2_extension decoded;

    out[3] = 0xEE;
    ck_assert_uint_eq(ieee1451_teds_encode(BYTES(text), out, 7), 8);
    ck_assert_uint_eq(out[3], 0xEE);
    expect_out(ieee1451_teds_encode(BYTES(text), out, 8), BYTES(end_user));
    ck_assert_int_eq(ieee1451_teds2_extension_decode(BYTES(extension), &decoded), IEEE1451_OK);
    ck_assert(decoded.id == 0x0102 && decoded.version == 3 && decoded.data.size == 1);
    expect_out(ieee1451_teds2_extension_encode(&decoded, out, sizeof out), BYTES(extension));
}
END_TEST

START_TEST(addresses)
{
    enum ieee1451_teds2_kind kind;

    ck_assert(ieee1451_teds2_kind_at(160, 0, &kind) && kind == IEEE1451_TEDS2_META);
    ck_assert(ieee1451_teds2_kind_at(33, 9, &kind) && kind == IEEE1451_TEDS2_CHANNEL_ID);
    ck_assert(ieee1451_teds2_kind_at(191, 0, &kind) && kind == IEEE1451_TEDS2_EXTENSION);
    ck_assert(!ieee1451_teds2_kind_at(64, 0, &kind));
    ck_assert(!ieee1451_teds2_kind_at(0, 1, &kind));
}
END_TEST

START_TEST(uuid)
{
    static const uint8_t bytes[] = {0x8D, 0x4D, 0x9D, 0xA6, 0x52, 0x81, 0xFA, 0x80, 0x00, 0x01};
    struct ieee1451_uuid_fields fields = ieee1451_uuid_unpack(bytes);

    ck_assert(fields.north && fields.latitude == 108979 && fields.east &&
              fields.longitude == 432458);
    ck_assert(fields.manufacturer == 0 && fields.year == 2026 && fields.time == 1);
    ck_assert(ieee1451_uuid_pack(&fields, out));
    ck_assert_mem_eq(out, bytes, sizeof bytes);
    fields.year = 4096;
    ck_assert(!ieee1451_uuid_pack(&fields, out));
}
END_TEST

START_TEST(unit_symbols)
{
    static const struct {
        struct ieee1451_units units;
        const char *symbol;
    } cases[] = {
        {{IEEE1451_UNITS_PRODUCT, {0}}, "1"},
        {{IEEE1451_UNITS_PRODUCT, {0, 0, -2, 2, -4}}, "Pa"},
        {{IEEE1451_UNITS_PRODUCT, {0, 0, 2, 0, -4}}, "m/s^2"},
        {{IEEE1451_UNITS_PRODUCT, {0, 0, 2, 2, 0, 0, -2}}, "m*kg/K"},
        {{IEEE1451_UNITS_PRODUCT, {0, 0, 0, 0, -3}}, "1/s^(3/2)"},
        {{IEEE1451_UNITS_RATIO, {0, 0, 2}}, "1"},
        {{IEEE1451_UNITS_LOG, {0, 0, 4, 2, -6}}, "lg(re W)"},
    };
    struct ieee1451_units longest = {.kind = IEEE1451_UNITS_LOG};
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];

    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        ck_assert(ieee1451_units_symbol(&cases[i].units, symbol));
        ck_assert_str_eq(symbol, cases[i].symbol);
    }
    memset(longest.halves, -127, sizeof longest.halves);
    ck_assert(ieee1451_units_symbol(&longest, symbol));
    ck_assert_uint_lt(strlen(symbol), sizeof symbol);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, meta);
    tcase_add_test(tests, channel);
    tcase_add_test(tests, a_wrong_checksum_still_fills_the_result);
    tcase_add_test(tests, calibration);
    tcase_add_test(tests, a_calibration_that_cannot_be_evaluated_is_refused);
    tcase_add_test(tests, a_count_of_coefficients_that_would_wrap_to_zero_is_refused);
    tcase_add_test(tests, identity);
    tcase_add_test(tests, end_user_and_extension);
    tcase_add_test(tests, addresses);
    tcase_add_test(tests, uuid);
    tcase_add_test(tests, unit_symbols);
}
