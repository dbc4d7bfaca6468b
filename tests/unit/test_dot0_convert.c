/* A calibration gives the same values in 1451.0 as in 1451.2. */
#include "tests/unit/harness.h"

#include "support/memory.h"
#include "teds/description/description.h"
#include "teds/dot0/convert.h"

#include <lib1451/correction.h>

#include <stdlib.h>

static const char *const examples[] = {"pressure", "thermostat", "vibration", "weather"};

static void compare(const struct teds_image *image, const struct dot0_set *set)
{
    struct ieee1451_teds2_calibration before;
    struct ieee1451_teds0_calibration after;
    struct ieee1451_teds0 teds;
    struct pool pool;
    uint64_t seed = 7;

    pool_init(&pool, IEEE1451_TEDS_MAX_SIZE);
    ck_assert_int_eq(ieee1451_teds2_calibration_decode(image->bytes, &before), IEEE1451_OK);
    ck_assert_int_eq(
        ieee1451_teds0_open(dot0_set_find(set, IEEE1451_TEDS0_CALIBRATION, image->channel), &teds),
        IEEE1451_OK);
    ck_assert_int_eq(ieee1451_teds0_calibration_decode(&teds, &pool.memory, &after), IEEE1451_OK);
    ck_assert_mem_eq(before.channels, after.curve.channels, before.input_count);
    ck_assert_mem_eq(before.keys, after.curve.keys, before.input_count);
    for (int round = 0; round < 200; round++) {
        double inputs[UINT8_MAX];
        bool outside[2];
        for (size_t i = 0; i < before.input_count; i++) {
            inputs[i] = random_below(&seed, 2U << random_below(&seed, 20));
        }
        ck_assert_double_eq(ieee1451_correct(&before, inputs, &outside[0]),
                            after.slope * ieee1451_correct(&after.curve, inputs, &outside[1]) +
                                after.intercept);
        ck_assert(outside[0] == outside[1]);
    }
    pool_free(&pool);
}

START_TEST(every_example_keeps_its_curves)
{
    static struct description description;
    const char *source = getenv("SOURCE_DIR");
    struct buffer path = {0};
    struct failure failure;
    struct dot0_set set;
    size_t curves = 0;

    buffer_printf(&path, "%s/examples/devices/%s.xml", source != NULL ? source : ".",
                  examples[_i / 2]);
    ck_assert_msg(description_load(path.data, NULL, &description, &failure), "%s", failure.message);
    ck_assert(dot0_convert(&description.teds, 1 + _i % 2, NULL, &set, &failure));
    for (size_t i = 0; i < description.teds.count; i++) {
        if (description.teds.images[i].kind == IEEE1451_TEDS2_CALIBRATION) {
            compare(&description.teds.images[i], &set);
            curves++;
        }
    }
    ck_assert_uint_gt(curves, 0);
    ck_assert_ptr_null(dot0_set_find(&set, IEEE1451_TEDS0_CHANNEL, 0).data);
    dot0_set_free(&set);
    description_free(&description);
    buffer_free(&path);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_example_keeps_its_curves, 0, 2 * COUNT_OF(examples));
}
