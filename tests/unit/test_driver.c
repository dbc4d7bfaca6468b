/* The driver against the simulator, which fails any batch that breaks a time in the TEDS. */
#include "tests/unit/harness.h"

#include "tests/unit/rig.h"

#include <lib1451/driver.h>

#include <math.h>

#define THERMOSTAT "examples/devices/thermostat.xml"
#define PRESSURE "examples/devices/pressure.xml"
#define EVERY_TYPE "tests/unit/every-type.xml"

static struct rig rig;
static struct ieee1451_driver driver;
static struct ieee1451_sample sample;

static void open_driver(void)
{
    const struct ieee1451_driver_options options = {.batch = 100};

    ck_assert_int_eq(ieee1451_driver_open(&driver, &rig.link, &rig.memory.memory, &options),
                     IEEE1451_OK);
    rig_clear(&rig);
}

static void start(const char *path)
{
    rig_open(&rig, path);
    open_driver();
}

static void stop(void)
{
    rig_close(&rig);
}

static double read_value(uint8_t channel)
{
    enum ieee1451_error error = ieee1451_driver_read(&driver, channel, &sample);

    ck_assert_msg(error == IEEE1451_OK, "%s: %s", ieee1451_error_name(error), driver.fault.detail);
    return sample.count > 0 ? sample.values[0] : (double)NAN;
}

static enum ieee1451_error write_value(uint8_t channel, double value)
{
    return ieee1451_driver_write(&driver, channel, &value, 1, &sample);
}

START_TEST(a_read_is_one_batch_that_selects_triggers_and_reads)
{
    start(THERMOSTAT);
    sim_set_raw(rig.sim, 1, 106);
    rig.host_ns = 12345;
    ck_assert_double_eq_tol(read_value(1), 273.15 + 106 * 100 / 255.0, 1e-4);
    ck_assert_str_eq(rig.log.data, "W3/0 T R128/1 ");
    ck_assert_uint_eq(rig.batches, 1);
    ck_assert_uint_eq(sample.raw[0], 106);
    ck_assert_int_eq(sample.time_ns, 12345);
    ck_assert_uint_eq(sample.sequence, 1);
    ck_assert_uint_eq(sim_applied_count(rig.sim, 2), 0);
}
END_TEST

START_TEST(every_time_in_the_teds_is_kept)
{
    start(EVERY_TYPE);
    for (int turn = 0; turn < 3; turn++) {
        ck_assert_double_eq_tol(read_value(1), 300, 1e-3);
        ck_assert_int_eq(write_value(2, 7), IEEE1451_OK);
    }
    const uint8_t channels[] = {1, 4, 6, 7};
    struct ieee1451_scan scan = {channels, sizeof channels, 5};
    ck_assert_int_eq(ieee1451_driver_scan(&driver, &scan), IEEE1451_OK);
    ck_assert_uint_eq(scan.sample_count, 20);
    ck_assert_uint_eq(scan.samples[16].sequence, 8);
    for (size_t turn = 0; turn < scan.rounds; turn++) {
        ck_assert_double_eq_tol(scan.samples[4 * turn].values[0], 300, 1e-3);
    }
}
END_TEST

START_TEST(a_calibration_gets_its_other_inputs_in_the_same_batch)
{
    start(EVERY_TYPE);
    ck_assert_double_eq_tol(read_value(3), 5600, 1e-2);
    ck_assert_str_eq(rig.log.data, "W3/0 T R128/1 W3/0 T R128/3 ");
    ck_assert_uint_eq(rig.batches, 1);
}
END_TEST

START_TEST(an_actuator_that_is_an_input_is_never_triggered_by_a_read)
{
    rig_open_xml(&rig,
                 "<stim><channel type='sensor'><range unit='V' min='0' max='1000'/>"
                 "<data model='integer' bits='8'/><calibration>"
                 "<input degree='1' boundaries='0 255'/>"
                 "<input channel='2' degree='1' boundaries='0 255'/>"
                 "<cell>0 0 0 1</cell></calibration><simulate raw='5'/></channel>"
                 "<channel type='actuator'><data model='integer' bits='8'/></channel></stim>");
    open_driver();
    ck_assert_double_eq(read_value(1), 0);
    ck_assert_int_eq(sample.quality, IEEE1451_QUALITY_UNCERTAIN);
    ck_assert_str_eq(rig.log.data, "R128/2 W3/0 T R128/1 ");

    ck_assert_int_eq(write_value(2, 3), IEEE1451_OK);
    ck_assert_double_eq(read_value(1), 15);
    ck_assert_int_eq(sample.quality, IEEE1451_QUALITY_GOOD);
    ck_assert_uint_eq(sim_applied_count(rig.sim, 2), 1);
}
END_TEST

START_TEST(a_reading_beyond_the_calibration_is_extrapolated_and_marked)
{
    start("examples/devices/weather.xml");
    sim_set_raw(rig.sim, 1, 0);
    ck_assert_double_eq_tol(read_value(1), 233.15 - 33 * 40 / 1617.0, 1e-4);
    ck_assert_int_eq(sample.quality, IEEE1451_QUALITY_OUT_OF_RANGE);
    sim_set_raw(rig.sim, 1, 4095);
    ck_assert_double_eq_tol(read_value(1), 333.15, 1e-4);
    ck_assert_int_eq(sample.quality, IEEE1451_QUALITY_GOOD);
}
END_TEST

static const char *const open_ended[] = {"min='10' max='INF'", "min='-INF' max='1'",
                                         "min='10' max='NaN'"};

START_TEST(one_limit_holds_although_the_other_is_open)
{
    struct buffer xml = {0};

    buffer_printf(&xml,
                  "<stim><channel type='sensor'><range unit='V' %s/><data model='single'/>"
                  "<simulate raw='5'/></channel></stim>",
                  open_ended[_i]);
    rig_open_xml(&rig, xml.data);
    buffer_free(&xml);
    open_driver();
    ck_assert_double_eq(read_value(1), 5);
    ck_assert_int_eq(sample.quality, IEEE1451_QUALITY_OUT_OF_RANGE);
}
END_TEST

START_TEST(a_write_rounds_to_a_code_and_says_what_was_applied)
{
    start(THERMOSTAT);
    ck_assert_int_eq(write_value(2, 7), IEEE1451_OK);
    ck_assert_str_eq(rig.log.data, "W3/0 W0/2 T ");
    ck_assert_double_eq(sim_applied_raw(rig.sim, 2, 0), 1);
    ck_assert_double_eq_tol(sample.values[0], 12, 1e-5);
    ck_assert_int_eq(write_value(2, 5), IEEE1451_OK);
    ck_assert_double_eq(sim_applied_raw(rig.sim, 2, 0), 0);
    ck_assert_double_eq_tol(sample.values[0], 0, 1e-9);
}
END_TEST

START_TEST(a_narrower_limit_binds_the_value_applied)
{
    start(THERMOSTAT);
    ieee1451_driver_limit(&driver, 2, -INFINITY, 7.5);
    ck_assert_int_eq(write_value(2, 7.5), IEEE1451_OK);
    ck_assert_double_eq(sim_applied_raw(rig.sim, 2, 0), 0);
    ieee1451_driver_limit(&driver, 2, 0.5, 12);
    ck_assert_int_eq(write_value(2, 0.5), IEEE1451_OK);
    ck_assert_double_eq(sim_applied_raw(rig.sim, 2, 0), 1);
    ieee1451_driver_limit(&driver, 2, 4, 8);
    ck_assert_int_eq(write_value(2, 6), IEEE1451_ERROR_RANGE);
}
END_TEST

START_TEST(a_refused_write_sends_nothing)
{
    const double two[] = {1, 2};

    start(THERMOSTAT);
    ck_assert_int_eq(write_value(2, 13), IEEE1451_ERROR_RANGE);
    ck_assert_int_eq(write_value(2, -0.01), IEEE1451_ERROR_RANGE);
    ck_assert_int_eq(write_value(2, NAN), IEEE1451_ERROR_RANGE);
    ck_assert_int_eq(write_value(2, 1e300), IEEE1451_ERROR_RANGE);
    ck_assert_int_eq(write_value(1, 300), IEEE1451_ERROR_READ_ONLY);
    ck_assert_int_eq(write_value(3, 0), IEEE1451_ERROR_NOT_FOUND);
    ck_assert_int_eq(ieee1451_driver_write(&driver, 2, two, 2, &sample), IEEE1451_ERROR_ARGUMENT);
    ck_assert_int_eq(ieee1451_driver_read(&driver, 2, &sample), IEEE1451_ERROR_NOT_FOUND);
    ck_assert_uint_eq(rig.batches, 0);
}
END_TEST

START_TEST(limits_are_compared_as_float32)
{
    rig_open_xml(&rig, "<stim><channel type='actuator'><range unit='degC' min='0' max='100'/>"
                       "<data model='integer' bits='8'/><calibration><point raw='0' value='0'/>"
                       "<point raw='255' value='100'/></calibration></channel></stim>");
    open_driver();
    ck_assert_int_eq(write_value(1, 373.15), IEEE1451_OK);
    ck_assert_double_eq(sim_applied_raw(rig.sim, 1, 0), 255);
    ck_assert_int_eq(write_value(1, 273.15), IEEE1451_OK);
    ck_assert_int_eq(write_value(1, 373.151), IEEE1451_ERROR_RANGE);
}
END_TEST

START_TEST(a_failed_write_is_uncertain_only_once_its_trigger_began)
{
    start(THERMOSTAT);
    rig_fail_next(&rig, IEEE1451_STEP_WRITE);
    ck_assert_int_eq(write_value(2, 12), IEEE1451_ERROR_TIMEOUT);
    ck_assert(!driver.fault.uncertain);
    rig_fail_next(&rig, IEEE1451_STEP_TRIGGER);
    ck_assert_int_eq(write_value(2, 12), IEEE1451_ERROR_TIMEOUT);
    ck_assert(driver.fault.uncertain);

    /* The STIM now holds that value, with the fan as its triggered channel. */
    read_value(1);
    ck_assert_uint_eq(sim_applied_count(rig.sim, 2), 0);
}
END_TEST

START_TEST(a_general_transducer_is_not_read_while_it_holds_a_failed_write)
{
    start(EVERY_TYPE);
    rig_fail_next(&rig, IEEE1451_STEP_TRIGGER);
    ck_assert_int_eq(write_value(8, 9), IEEE1451_ERROR_TIMEOUT);
    ck_assert_int_eq(ieee1451_driver_read(&driver, 8, &sample), IEEE1451_ERROR_STATE);
    ck_assert_uint_eq(sim_applied_count(rig.sim, 8), 0);
    ck_assert_int_eq(write_value(8, 4), IEEE1451_OK);
    ck_assert_int_eq(ieee1451_driver_read(&driver, 8, &sample), IEEE1451_OK);
}
END_TEST

START_TEST(a_failed_write_that_a_general_transducer_may_hold_is_uncertain)
{
    rig_open_xml(&rig, "<stim><channel type='general-transducer'><data model='integer' bits='8'/>"
                       "<timing write-setup='1 us'/></channel></stim>");
    open_driver();
    rig_fail_next(&rig, IEEE1451_STEP_WRITE);
    ck_assert_int_eq(write_value(1, 9), IEEE1451_ERROR_TIMEOUT);
    ck_assert(!driver.fault.uncertain);
    rig_fail_next(&rig, IEEE1451_STEP_WAIT);
    ck_assert_int_eq(write_value(1, 9), IEEE1451_ERROR_TIMEOUT);
    ck_assert(driver.fault.uncertain);

    /* A driver that is opened anew cannot know of it. */
    open_driver();
    read_value(1);
    ck_assert_uint_eq(sim_applied_count(rig.sim, 1), 1);
}
END_TEST

START_TEST(a_general_transducer_is_written_through_the_inverse_of_its_calibration)
{
    rig_open_xml(&rig, "<stim><channel type='general-transducer'>"
                       "<range unit='V' min='10' max='520'/><data model='integer' bits='8'/>"
                       "<calibration><point raw='0' value='10'/><point raw='255' value='520'/>"
                       "</calibration></channel></stim>");
    open_driver();
    ck_assert_int_eq(write_value(1, 50.6), IEEE1451_OK);
    ck_assert_double_eq(sim_applied_raw(rig.sim, 1, 0), 20);
    ck_assert_double_eq_tol(sample.values[0], 50, 1e-4);
}
END_TEST

START_TEST(a_scan_takes_the_rounds_that_fit_and_none_after_a_failure)
{
    const uint8_t channel = 1;
    struct ieee1451_scan scan = {&channel, 1, 100000};

    start(THERMOSTAT);
    ck_assert_int_eq(ieee1451_driver_scan(&driver, &scan), IEEE1451_OK);
    ck_assert_uint_eq(scan.rounds, 102);
    ck_assert_uint_eq(rig.batches, 1);
    rig_fail_next(&rig, IEEE1451_STEP_READ);
    ck_assert_int_eq(ieee1451_driver_scan(&driver, &scan), IEEE1451_ERROR_TIMEOUT);
    ck_assert_uint_eq(scan.sample_count, 0);
}
END_TEST

START_TEST(a_teds_is_checked_before_it_is_written_and_read_back_after)
{
    uint8_t teds[16];
    uint8_t scratch[sizeof teds];
    const uint8_t address = IEEE1451_ADDRESS_END_USER_TEDS;
    struct ieee1451_bytes bytes = {teds, 0};

    bytes.size = ieee1451_teds_encode((struct ieee1451_bytes){(const uint8_t *)"note", 4}, teds,
                                      sizeof teds);
    start(PRESSURE);
    ck_assert_int_eq(ieee1451_driver_write_teds(&driver, address, 2, bytes, scratch),
                     IEEE1451_ERROR_READ_ONLY);
    teds[5] ^= 1;
    ck_assert_int_eq(ieee1451_driver_write_teds(&driver, address, 1, bytes, scratch),
                     IEEE1451_ERROR_CHECKSUM);
    ck_assert_uint_eq(rig.batches, 0);
    teds[5] ^= 1;
    ck_assert_int_eq(ieee1451_driver_write_teds(&driver, address, 1, bytes, scratch), IEEE1451_OK);
    open_driver();
    ck_assert_mem_eq(ieee1451_driver_find_teds(&driver, address, 1)->bytes.data, teds, bytes.size);
}
END_TEST

START_TEST(too_little_memory_is_an_error_at_every_size)
{
    static uint8_t buffer[4096];
    struct ieee1451_arena arena;
    enum ieee1451_error error = IEEE1451_ERROR_NO_SPACE;

    rig_open(&rig, THERMOSTAT);
    for (size_t size = 0; error == IEEE1451_ERROR_NO_SPACE; size += 16) {
        ck_assert_uint_le(size, sizeof buffer);
        ieee1451_arena_init(&arena, buffer, size);
        error = ieee1451_driver_open(&driver, &rig.link, &arena.memory, NULL);
    }
    ck_assert_int_eq(error, IEEE1451_OK);
    ck_assert_double_gt(read_value(1), 273);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, stop);
    tcase_add_test(tests, a_read_is_one_batch_that_selects_triggers_and_reads);
    tcase_add_test(tests, every_time_in_the_teds_is_kept);
    tcase_add_test(tests, a_calibration_gets_its_other_inputs_in_the_same_batch);
    tcase_add_test(tests, an_actuator_that_is_an_input_is_never_triggered_by_a_read);
    tcase_add_test(tests, a_reading_beyond_the_calibration_is_extrapolated_and_marked);
    tcase_add_test(tests, a_write_rounds_to_a_code_and_says_what_was_applied);
    tcase_add_test(tests, a_narrower_limit_binds_the_value_applied);
    tcase_add_test(tests, a_refused_write_sends_nothing);
    tcase_add_test(tests, limits_are_compared_as_float32);
    tcase_add_test(tests, a_failed_write_is_uncertain_only_once_its_trigger_began);
    tcase_add_test(tests, a_general_transducer_is_not_read_while_it_holds_a_failed_write);
    tcase_add_test(tests, a_general_transducer_is_written_through_the_inverse_of_its_calibration);
    tcase_add_test(tests, a_scan_takes_the_rounds_that_fit_and_none_after_a_failure);
    tcase_add_test(tests, a_teds_is_checked_before_it_is_written_and_read_back_after);
    tcase_add_test(tests, too_little_memory_is_an_error_at_every_size);
    tcase_add_test(tests, a_failed_write_that_a_general_transducer_may_hold_is_uncertain);
    tcase_add_loop_test(tests, one_limit_holds_although_the_other_is_open, 0, COUNT_OF(open_ended));
}
