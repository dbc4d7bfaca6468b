/* Seeded records of every 1451.4 template and branch. */
#include "tests/unit/harness.h"

#include <lib1451/teds4.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROUNDS = 200,
    MOST_FIELDS = 128,
    MOST_VISITS = 1024,
    CHIP = 2560
};

/* Check's own assertions write to a file each time that they pass, which is slow in a loop. */
#define EXPECT(condition)                                                                          \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            ck_abort_msg("%s", #condition);                                                        \
        }                                                                                          \
    } while (0)

static const unsigned ids[] = {0,  1,  12, 24, 25, 27, 30, 31, 32, 33,
                               34, 35, 36, 37, 38, 39, 40, 41, 42};

struct visit {
    const struct ieee1451_teds4_field *field;
    uint32_t code;
};

static uint64_t seed;
static struct visit record[MOST_FIELDS];
static size_t recorded, replayed;
static struct visit chosen[MOST_VISITS]; /* each branch taken so far */
static size_t choices;
static uint8_t memory[CHIP];
static struct ieee1451_teds4_stream stream = {memory, sizeof memory, 0};
static uint32_t template_end;

static uint32_t branch_count(const struct ieee1451_teds4_field *field)
{
    uint32_t count = 0;
    while (field->branches != NULL && ieee1451_teds4_word(field, count) != NULL) {
        count++;
    }
    return count;
}

static bool was_chosen(const struct ieee1451_teds4_field *field, uint32_t branch)
{
    for (size_t i = 0; i < choices; i++) {
        if (chosen[i].field == field && chosen[i].code == branch) {
            return true;
        }
    }
    return false;
}

static void note_choice(const struct ieee1451_teds4_field *field, uint32_t branch)
{
    if (!was_chosen(field, branch)) {
        chosen[choices++] = (struct visit){field, branch};
    }
}

static bool invent(void *context, const struct ieee1451_teds4_field *field, uint32_t *code)
{
    (void)context;
    uint32_t ones = ieee1451_teds4_all_ones(field);
    uint32_t candidates[] = {0, ones, ones - 1, (uint32_t)random_next(&seed)};
    uint32_t pick = random_below(&seed, 12);
    *code = candidates[pick < 3 ? pick : 3] & ones;
    if (field->coding == IEEE1451_TEDS4_SELECTOR) {
        *code = random_below(&seed, branch_count(field));
        note_choice(field, *code);
    } else if (field->coding == IEEE1451_TEDS4_COUNT) {
        *code = random_below(&seed, 4);
        note_choice(field, *code > 0 ? 0 : 1);
    }
    record[recorded++] = (struct visit){field, *code};
    return true;
}

static bool compare(void *context, const struct ieee1451_teds4_field *field, uint32_t *code)
{
    (void)context;
    EXPECT(replayed < recorded && record[replayed].field == field &&
           record[replayed].code == *code);
    replayed++;
    return true;
}

static enum ieee1451_teds4_status replay(const struct ieee1451_teds4_stream *source,
                                         struct ieee1451_teds4_outline *outline)
{
    replayed = 0;
    return ieee1451_teds4_decode(source, &(struct ieee1451_teds4_visitor){.field = compare},
                                 outline);
}

static void invent_record(unsigned id)
{
    struct ieee1451_teds4_visitor visitor = {.field = invent};
    recorded = 0;
    stream.bits = 0;
    const struct ieee1451_teds4_section *basic =
        ieee1451_teds4_basic(id <= IEEE1451_TEDS4_LAST_LEGACY);
    EXPECT(ieee1451_teds4_encode(&stream, basic, &visitor) == IEEE1451_TEDS4_OK);
    EXPECT(ieee1451_teds4_encode(&stream, ieee1451_teds4_template(id), &visitor) ==
           IEEE1451_TEDS4_OK);
    template_end = stream.bits;
    EXPECT(ieee1451_teds4_encode_end(&stream, IEEE1451_TEDS4_END_TEXT) == IEEE1451_TEDS4_OK);
}

static void expect_all_branches(const struct ieee1451_teds4_field *const *fields)
{
    for (; *fields != NULL; fields++) {
        for (uint32_t i = 0; i < branch_count(*fields); i++) {
            ck_assert_msg(was_chosen(*fields, i), "%s: branch %u", (*fields)->name, (unsigned)i);
            expect_all_branches((*fields)->branches[i]);
        }
    }
}

static void expect_value_gives_code(const struct visit *visit)
{
    const struct ieee1451_teds4_field *field = visit->field;
    double value = ieee1451_teds4_value(field, visit->code);
    uint32_t code;
    EXPECT(ieee1451_teds4_code(field, value, &code));
    EXPECT(code == (isnan(value) ? ieee1451_teds4_all_ones(field) : visit->code));
    EXPECT(!ieee1451_teds4_code(field, 1e300, &code) && !ieee1451_teds4_code(field, -1e300, &code));
}

START_TEST(every_branch_round_trips)
{
    seed = ids[_i];
    for (int round = 0; round < ROUNDS; round++) {
        struct ieee1451_teds4_outline outline;
        invent_record(ids[_i]);
        EXPECT(replay(&stream, &outline) == IEEE1451_TEDS4_OK && replayed == recorded);
        EXPECT(outline.ending == IEEE1451_TEDS4_END_TEXT && outline.rest == stream.bits);
        for (size_t i = 0; i < recorded; i++) {
            expect_value_gives_code(&record[i]);
        }
    }
    expect_all_branches(ieee1451_teds4_template(ids[_i])->fields);
}
END_TEST

/* Each cut lies in a buffer of its exact size, for the sanitizers. */
START_TEST(a_cut_at_any_bit_yields_no_part_of_a_template)
{
    seed = ids[_i];
    for (int round = 0; round < 5; round++) {
        invent_record(ids[_i]);
        for (uint32_t bits = 1; bits <= stream.bits; bits++) {
            size_t size = (bits + 7) / 8;
            struct ieee1451_teds4_stream cut = {malloc(size), size, bits};
            struct ieee1451_teds4_outline outline;
            memcpy(cut.bytes, memory, size);
            enum ieee1451_teds4_status status = ieee1451_teds4_decode(&cut, NULL, &outline);
            EXPECT(outline.templates == (bits >= template_end ? 1 : 0));
            EXPECT((outline.ending == IEEE1451_TEDS4_END_BARE) == (bits == template_end + 2));
            if (bits < template_end && status != IEEE1451_TEDS4_TRUNCATED) {
                EXPECT(status == IEEE1451_TEDS4_OK && ieee1451_teds4_get(&cut, 64, 32) == 0);
            }
            free(cut.bytes);
        }
    }
}
END_TEST

static void expect_container_round_trip(enum ieee1451_teds4_container container)
{
    struct ieee1451_teds4_image image = {.container = container};
    uint32_t capacity = ieee1451_teds4_capacity(container);
    enum ieee1451_teds4_status status = ieee1451_teds4_pack(&stream, &image, NULL, 0);
    EXPECT(status == (capacity > 0 && stream.bits > capacity ? IEEE1451_TEDS4_DOES_NOT_FIT
                                                             : IEEE1451_TEDS4_OK));
    if (status != IEEE1451_TEDS4_OK) {
        return;
    }
    size_t size = image.size;
    uint8_t *bytes = malloc(size);
    struct ieee1451_teds4_stream back = {malloc(size), size, 0};
    struct ieee1451_teds4_outline outline;
    EXPECT(ieee1451_teds4_pack(&stream, &image, bytes, size - 1) == IEEE1451_TEDS4_DOES_NOT_FIT);
    EXPECT(ieee1451_teds4_pack(&stream, &image, bytes, size) == IEEE1451_TEDS4_OK);
    EXPECT(ieee1451_teds4_unpack(bytes, size, &image, &back) == IEEE1451_TEDS4_OK);
    EXPECT(replay(&back, &outline) == IEEE1451_TEDS4_OK && replayed == recorded);
    image.container = IEEE1451_TEDS4_ANY;
    EXPECT(ieee1451_teds4_unpack(bytes, size, &image, &back) == IEEE1451_TEDS4_OK);
    EXPECT(image.container == container);
    if (capacity > 0) {
        bytes[random_below(&seed, 8)] ^= (uint8_t)(1U << random_below(&seed, 8));
        image.container = IEEE1451_TEDS4_ANY;
        EXPECT(ieee1451_teds4_unpack(bytes, size, &image, &back) == IEEE1451_TEDS4_BAD_CHECKSUM);
    }
    free(back.bytes);
    free(bytes);
}

START_TEST(every_container_is_recognised)
{
    seed = ids[_i];
    for (int round = 0; round < 10; round++) {
        invent_record(ids[_i]);
        for (int i = IEEE1451_TEDS4_STREAM; i <= IEEE1451_TEDS4_DS28EC20; i++) {
            expect_container_round_trip((enum ieee1451_teds4_container)i);
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    int count = sizeof ids / sizeof *ids;
    tcase_add_loop_test(tests, every_branch_round_trips, 0, count);
    tcase_add_loop_test(tests, a_cut_at_any_bit_yields_no_part_of_a_template, 0, count);
    tcase_add_loop_test(tests, every_container_is_recognised, 0, count);
}
