/* Seeded properties of the codecs and the correction engine. */
#include "tests/unit/harness.h"

#include "support/memory.h"
#include "teds/check/check.h"
#include "teds/show/show.h"

#include <lib1451/correction.h>

#include <math.h>
#include <stdlib.h>

#define KINDS (IEEE1451_TEDS2_EXTENSION + 1)
#define ROOM 8192
#define MOST_INPUTS 3
#define MOST_LANGUAGES 3

static uint64_t seed;

static uint8_t below(uint32_t bound)
{
    return (uint8_t)random_below(&seed, bound);
}

static double between(double low, double high)
{
    return low + (high - low) * random_below(&seed, 1000000) / 1e6;
}

static void fill(void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)bytes)[i] = below(256);
    }
}

static struct ieee1451_bytes some_bytes(void)
{
    static uint8_t noise[256 + 12];

    fill(noise, sizeof noise);
    return (struct ieee1451_bytes){noise + below(256), below(12)};
}

/* `count` runs of `lead` bytes, a length, and that many bytes. */
static struct ieee1451_bytes some_runs(size_t count, size_t lead, uint8_t runs[32])
{
    size_t size = 0;

    fill(runs, 32);
    for (size_t i = 0; i < count; i++) {
        runs[size + lead] = below(5);
        size += lead + 1 + runs[size + lead];
    }
    return (struct ieee1451_bytes){runs, size};
}

static size_t make_meta(uint8_t *out)
{
    struct ieee1451_teds2_meta meta;
    uint8_t groups[32];

    fill(&meta, sizeof meta);
    meta.group_count = below(4);
    meta.groups = some_runs(meta.group_count, 1, groups);
    meta.empty_grouping = below(2);
    meta.spare = some_bytes();
    return ieee1451_teds2_meta_encode(&meta, out, ROOM);
}

static size_t make_channel(uint8_t *out)
{
    struct ieee1451_teds2_channel channel;

    fill(&channel, sizeof channel);
    channel.spare = some_bytes();
    return ieee1451_teds2_channel_encode(&channel, out, ROOM);
}

static size_t make_calibration(uint8_t *out)
{
    uint8_t lists[4][MOST_INPUTS];
    uint8_t floats[3][ROOM / 2];
    struct ieee1451_teds2_calibration made = {
        .date = (uint32_t)random_next(&seed),
        .channels = lists[0],
        .keys = lists[1],
        .degrees = lists[2],
        .segments = lists[3],
        .boundaries = {floats[0], 0},
        .offsets = {floats[1], 0},
        .coefficients = {floats[2], 1},
    };

    made.input_count = (uint8_t)(1 + below(MOST_INPUTS));
    for (size_t k = 0; k < made.input_count; k++) {
        lists[0][k] = below(256);
        lists[1][k] = below(2);
        lists[2][k] = below(made.input_count == 1 ? 6 : 3);
        lists[3][k] = (uint8_t)(1 + below(3));
        for (int i = 0; i <= made.segments[k]; i++) {
            ieee1451_float_put(floats[0], made.boundaries.count++, (float)between(i, i + 0.5));
        }
        for (int i = 0; i < made.segments[k]; i++) {
            ieee1451_float_put(floats[1], made.offsets.count++, (float)between(0, 3));
        }
        made.coefficients.count *= (size_t)made.segments[k] * (made.degrees[k] + 1U);
    }
    for (size_t i = 0; i < made.coefficients.count; i++) {
        ieee1451_float_put(floats[2], i, (float)between(-5, 5));
    }
    return ieee1451_teds2_calibration_encode(&made, out, ROOM);
}

static size_t make_identity(enum ieee1451_teds2_kind kind, uint8_t *out)
{
    struct ieee1451_teds2_identity languages[MOST_LANGUAGES];
    uint8_t names[MOST_LANGUAGES][32];
    size_t count = 1U + below(MOST_LANGUAGES);

    fill(languages, sizeof languages);
    for (size_t i = 0; i < count; i++) {
        languages[i].manufacturer = some_bytes();
        languages[i].model = some_bytes();
        languages[i].version = some_bytes();
        languages[i].serial = some_bytes();
        languages[i].date_code = some_bytes();
        languages[i].description = some_bytes();
        languages[i].group_count = below(4);
        languages[i].group_names = some_runs(languages[i].group_count, 0, names[i]);
    }
    return ieee1451_teds2_identity_encode(kind, languages, count, out, ROOM);
}

static size_t make(enum ieee1451_teds2_kind kind, uint8_t *out)
{
    struct ieee1451_teds2_extension extension;

    switch (kind) {
    case IEEE1451_TEDS2_META:
        return make_meta(out);
    case IEEE1451_TEDS2_CHANNEL:
        return make_channel(out);
    case IEEE1451_TEDS2_CALIBRATION:
        return make_calibration(out);
    case IEEE1451_TEDS2_END_USER:
        return ieee1451_teds_encode(some_bytes(), out, ROOM);
    case IEEE1451_TEDS2_EXTENSION:
        fill(&extension, sizeof extension);
        extension.data = some_bytes();
        return ieee1451_teds2_extension_encode(&extension, out, ROOM);
    default:
        return make_identity(kind, out);
    }
}

static size_t encode_again(enum ieee1451_teds2_kind kind, struct ieee1451_bytes teds, uint8_t *out)
{
    struct ieee1451_teds2_meta meta;
    struct ieee1451_teds2_channel channel;
    struct ieee1451_teds2_calibration calibration;
    struct ieee1451_teds2_extension extension;
    struct ieee1451_teds2_identity languages[MOST_LANGUAGES];
    struct ieee1451_bytes body;
    size_t count = 0;

    switch (kind) {
    case IEEE1451_TEDS2_META:
        ieee1451_teds2_meta_decode(teds, &meta);
        return ieee1451_teds2_meta_encode(&meta, out, ROOM);
    case IEEE1451_TEDS2_CHANNEL:
        ieee1451_teds2_channel_decode(teds, &channel);
        return ieee1451_teds2_channel_encode(&channel, out, ROOM);
    case IEEE1451_TEDS2_CALIBRATION:
        ieee1451_teds2_calibration_decode(teds, &calibration);
        return ieee1451_teds2_calibration_encode(&calibration, out, ROOM);
    case IEEE1451_TEDS2_END_USER:
        ieee1451_teds_open(teds, &body);
        return ieee1451_teds_encode(body, out, ROOM);
    case IEEE1451_TEDS2_EXTENSION:
        ieee1451_teds2_extension_decode(teds, &extension);
        return ieee1451_teds2_extension_encode(&extension, out, ROOM);
    default:
        while (count < MOST_LANGUAGES && ieee1451_teds2_identity_decode(
                                             kind, teds, count, &languages[count]) == IEEE1451_OK) {
            count++;
        }
        return ieee1451_teds2_identity_encode(kind, languages, count, out, ROOM);
    }
}

/* Whatever is accepted must encode back to itself, and be safe to show, check and evaluate. */
static void use(enum ieee1451_teds2_kind kind, struct ieee1451_bytes teds)
{
    struct teds_image image = {kind, ieee1451_teds2_address(kind), kind > IEEE1451_TEDS2_META_ID,
                               teds};
    struct ieee1451_teds2_calibration calibration;
    struct findings findings = {0};
    struct buffer text = {0};
    struct failure failure;
    uint8_t again[ROOM];

    ck_assert(encode_again(kind, teds, again) == teds.size &&
              memcmp(again, teds.data, teds.size) == 0);
    json_t *json = show_json(&image, &failure);
    ck_assert(json != NULL && show_text(&image, NULL, &text, &failure));
    check_set(&(struct teds_set){&image, 1}, true, &findings);
    if (ieee1451_teds2_calibration_decode(teds, &calibration) == IEEE1451_OK) {
        ieee1451_correct_inverse(&calibration, (double[UINT8_MAX]){0}, 0, 1);
    }
    findings_free(&findings);
    buffer_free(&text);
    json_decref(json);
}

/* Decodes a copy of the exact size, so that a sanitizer sees any read beyond it. */
static bool is_accepted(enum ieee1451_teds2_kind kind, const uint8_t *bytes, size_t size)
{
    uint8_t *copy = memcpy(allocate(size, 1), bytes, size);
    bool accepted = ieee1451_teds2_check(kind, (struct ieee1451_bytes){copy, size}) == IEEE1451_OK;

    if (accepted) {
        use(kind, (struct ieee1451_bytes){copy, size});
    }
    free(copy);
    return accepted;
}

START_TEST(a_valid_teds_survives_and_a_damaged_one_is_refused)
{
    enum ieee1451_teds2_kind kind = (enum ieee1451_teds2_kind)_i;
    uint8_t bytes[ROOM];

    seed = 1;
    for (int round = 0; round < 60; round++) {
        size_t size = make(kind, bytes);
        size_t accepted = 0;
        ck_assert(is_accepted(kind, bytes, size));
        for (size_t at = 0; at < size; at++) {
            uint8_t change = (uint8_t)(1 + below(255));
            accepted += is_accepted(kind, bytes, at);
            bytes[at] ^= change;
            accepted += is_accepted(kind, bytes, size);
            bytes[at] ^= change;
        }
        ck_assert_uint_eq(accepted, 0);
    }
}
END_TEST

START_TEST(damage_under_a_mended_envelope_is_refused_or_safe)
{
    enum ieee1451_teds2_kind kind = (enum ieee1451_teds2_kind)_i;
    uint8_t bytes[ROOM];
    uint8_t mended[ROOM];

    seed = 2;
    for (int round = 0; round < 600; round++) {
        uint8_t *body = bytes + IEEE1451_TEDS_LENGTH_SIZE;
        uint32_t size =
            (uint32_t)make(kind, bytes) - IEEE1451_TEDS_LENGTH_SIZE - IEEE1451_TEDS_CHECKSUM_SIZE;
        uint32_t at = random_below(&seed, round % 2 == 0 ? size + 1 : 24);
        body[at] = below(round % 3 == 0 ? 4 : 256);
        if (round % 5 == 0) {
            size = random_below(&seed, size + 1);
        }
        is_accepted(kind, mended,
                    ieee1451_teds_encode((struct ieee1451_bytes){body, size}, mended, ROOM));
    }
}
END_TEST

static double naive_correct(const struct ieee1451_teds2_calibration *calibration,
                            const double *inputs)
{
    double shifted[MOST_INPUTS] = {0};
    size_t cell = 0;
    size_t terms = 1;
    double sum = 0;

    for (size_t k = 0, first = 0; k < calibration->input_count;
         first += calibration->segments[k++]) {
        size_t segment = 0;
        while (segment + 1 < calibration->segments[k] &&
               inputs[k] >=
                   ieee1451_float_get(calibration->boundaries.data, first + k + segment + 1)) {
            segment++;
        }
        shifted[k] = inputs[k] - ieee1451_float_get(calibration->offsets.data, first + segment);
        cell = cell * calibration->segments[k] + segment;
        terms *= calibration->degrees[k] + 1U;
    }
    for (size_t term = 0; term < terms; term++) {
        double product = ieee1451_float_get(calibration->coefficients.data, cell * terms + term);
        for (size_t k = calibration->input_count, rest = term; k-- > 0;) {
            product *= pow(shifted[k], (double)(rest % (calibration->degrees[k] + 1U)));
            rest /= calibration->degrees[k] + 1U;
        }
        sum += product;
    }
    return sum;
}

START_TEST(correction_agrees_with_the_formula_and_its_inverse)
{
    struct ieee1451_teds2_calibration calibration;
    uint8_t bytes[ROOM];
    bool outside;

    seed = 3;
    for (int round = 0; round < 1500; round++) {
        double inputs[UINT8_MAX] = {0};
        ieee1451_teds2_calibration_decode((struct ieee1451_bytes){bytes, make_calibration(bytes)},
                                          &calibration);
        for (size_t k = 0; k < MOST_INPUTS; k++) {
            inputs[k] = between(-0.2, 3);
        }
        double output = ieee1451_correct(&calibration, inputs, &outside);
        ck_assert_double_eq_tol(output, naive_correct(&calibration, inputs), 1e-8);
        if (!outside) {
            size_t unknown = below(calibration.input_count);
            inputs[unknown] = between(0, 3);
            ck_assert(ieee1451_correct_inverse(&calibration, inputs, unknown, output));
            ck_assert_double_eq_tol(naive_correct(&calibration, inputs), output, 1e-3);
        }
    }
}
END_TEST

START_TEST(every_value_survives_its_data_model)
{
    uint8_t bytes[12];
    uint8_t again[12];

    seed = 4;
    for (int round = 0; round < 4000; round++) {
        struct ieee1451_data_format format = {.model = below(4), .length = sizeof(double)};
        if (format.model != IEEE1451_MODEL_DOUBLE) {
            format.length = format.model == IEEE1451_MODEL_SINGLE ? 4 : (uint8_t)(1 + below(12));
        }
        format.bits = (uint16_t)(1 + below(8U * format.length));
        fill(bytes, sizeof bytes);
        double raw = ieee1451_data_decode(&format, bytes);
        struct ieee1451_data_span span = ieee1451_data_span_of(&format);
        ck_assert_int_eq(ieee1451_data_encode(&format, span.greatest, again), IEEE1451_OK);
        if (isfinite(raw)) {
            ck_assert_int_eq(ieee1451_data_encode(&format, raw, again), IEEE1451_OK);
            ck_assert(ieee1451_data_decode(&format, again) == raw);
            ck_assert(span.step > 0 || memcmp(bytes, again, format.length) == 0);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_valid_teds_survives_and_a_damaged_one_is_refused, 0, KINDS);
    tcase_add_loop_test(tests, damage_under_a_mended_envelope_is_refused_or_safe, 0, KINDS);
    tcase_add_test(tests, correction_agrees_with_the_formula_and_its_inverse);
    tcase_add_test(tests, every_value_survives_its_data_model);
}
