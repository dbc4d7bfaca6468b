/* The driver against a STIM whose TEDS are sound as bytes, but false or of no use. */
#include "tests/unit/harness.h"

#include "tests/unit/rig.h"

#include <lib1451/driver.h>

enum {
    TEMPERATURE = 1,
    FAN
};

static struct rig rig;
static struct ieee1451_driver driver;
static struct ieee1451_sample sample;
static uint8_t forgery[512];

static enum ieee1451_error open_driver(void)
{
    return ieee1451_driver_open(&driver, &rig.link, &rig.memory.memory, NULL);
}

static void start(void)
{
    rig_open(&rig, "examples/devices/thermostat.xml");
    OK(open_driver());
}

static void stop(void)
{
    rig_close(&rig);
}

/* From now on the STIM shows the first `size` bytes of `forgery` there. */
static void forge(uint8_t address, uint8_t channel, size_t size)
{
    rig.forged.address = address;
    rig.forged.channel = channel;
    rig.forged.bytes = (struct ieee1451_bytes){forgery, size};
}

static void forge_length(uint8_t address, uint8_t channel, uint16_t length)
{
    struct ieee1451_bytes real = ieee1451_driver_find_teds(&driver, address, channel)->bytes;

    memcpy(forgery, real.data, real.size);
    forgery[2] = (uint8_t)(length >> 8);
    forgery[3] = (uint8_t)length;
    forge(address, channel, real.size);
}

START_TEST(until_the_meta_teds_is_read_the_link_has_the_callers_timeout_and_the_slow_rate)
{
    const struct ieee1451_driver_options options = {.timeout_ns = 123456789};

    ck_assert_uint_eq(rig.link.bit_rate, 3000000);
    ieee1451_driver_init(&driver, &rig.link, &options);
    ck_assert_uint_eq(rig.link.handshake_ns, options.timeout_ns);
    ck_assert_uint_eq(rig.link.bit_rate, IEEE1451_SLOW_BIT_RATE);
}
END_TEST

START_TEST(a_stim_without_channels_is_refused)
{
    driver.meta.channel_count = 0;
    forge(IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL,
          ieee1451_teds2_meta_encode(&driver.meta, forgery, sizeof forgery));
    FAILS(open_driver(), MALFORMED);
    ck_assert_ptr_nonnull(strstr(driver.fault.detail, "no channels"));
}
END_TEST

START_TEST(a_false_length_of_an_essential_teds_is_refused)
{
    forge_length(IEEE1451_ADDRESS_TEDS, (uint8_t)_i, 60000);
    FAILS(open_driver(), LENGTH);
}
END_TEST

START_TEST(a_false_length_of_a_calibration_is_not_read_and_costs_only_its_channel)
{
    const uint8_t address = IEEE1451_ADDRESS_CALIBRATION_TEDS;
    size_t real_size = ieee1451_driver_find_teds(&driver, address, FAN)->bytes.size;
    const double volts = 12;

    forge_length(address, FAN, 60000);
    OK(open_driver());
    const struct ieee1451_driver_teds *teds = ieee1451_driver_find_teds(&driver, address, FAN);
    ck_assert_uint_eq(teds->bytes.size, 0);
    ck_assert_uint_eq(teds->expected, real_size - IEEE1451_TEDS_LENGTH_SIZE);
    FAILS(ieee1451_driver_write(&driver, FAN, &volts, 1, &sample), LENGTH);
    ck_assert_uint_eq(sim_applied_count(rig.sim, FAN), 0);
    OK(ieee1451_driver_read(&driver, TEMPERATURE, &sample));
}
END_TEST

START_TEST(a_channel_of_an_unknown_type_is_not_read)
{
    struct ieee1451_teds2_channel teds = driver.channels[0].teds;

    teds.type = IEEE1451_BUFFERED_SEQUENCE_SENSOR + 1;
    forge(IEEE1451_ADDRESS_TEDS, TEMPERATURE,
          ieee1451_teds2_channel_encode(&teds, forgery, sizeof forgery));
    OK(open_driver());
    ck_assert_int_eq(driver.channels[0].flaw->error, IEEE1451_ERROR_UNSUPPORTED);
    ck_assert_int_ne(ieee1451_driver_read(&driver, TEMPERATURE, &sample), IEEE1451_OK);
}
END_TEST

START_TEST(a_calibration_whose_input_does_not_exist_gives_no_value)
{
    static const uint8_t missing = 3;
    struct ieee1451_teds2_calibration teds = driver.channels[0].calibration;

    teds.channels = &missing;
    forge(IEEE1451_ADDRESS_CALIBRATION_TEDS, TEMPERATURE,
          ieee1451_teds2_calibration_encode(&teds, forgery, sizeof forgery));
    OK(open_driver());
    FAILS(ieee1451_driver_read(&driver, TEMPERATURE, &sample), UNSUPPORTED);
    ck_assert_ptr_null(driver.channels[1].flaw);
}
END_TEST

static enum ieee1451_error write_note(size_t size)
{
    static const uint8_t note[1000] = {1};
    uint8_t teds[sizeof note + IEEE1451_TEDS_LENGTH_SIZE + IEEE1451_TEDS_CHECKSUM_SIZE];
    uint8_t scratch[sizeof teds];
    struct ieee1451_bytes bytes = {
        teds, ieee1451_teds_encode((struct ieee1451_bytes){note, size}, teds, sizeof teds)};

    return ieee1451_driver_write_teds(&driver, IEEE1451_ADDRESS_END_USER_TEDS, 1, bytes, scratch);
}

START_TEST(a_teds_that_does_not_fit_or_does_not_stay_is_an_error)
{
    rig_close(&rig);
    rig_open(&rig, "examples/devices/pressure.xml");
    OK(open_driver());
    rig_clear(&rig);
    FAILS(write_note(1000), NO_SPACE);
    ck_assert_uint_eq(rig.batches, 0);

    forge(IEEE1451_ADDRESS_END_USER_TEDS, 1, 1);
    FAILS(write_note(4), VERIFY);
    ck_assert(driver.fault.uncertain);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start, stop);
    tcase_add_test(tests,
                   until_the_meta_teds_is_read_the_link_has_the_callers_timeout_and_the_slow_rate);
    tcase_add_test(tests, a_stim_without_channels_is_refused);
    tcase_add_loop_test(tests, a_false_length_of_an_essential_teds_is_refused, 0, FAN + 1);
    tcase_add_test(tests, a_false_length_of_a_calibration_is_not_read_and_costs_only_its_channel);
    tcase_add_test(tests, a_channel_of_an_unknown_type_is_not_read);
    tcase_add_test(tests, a_calibration_whose_input_does_not_exist_gives_no_value);
    tcase_add_test(tests, a_teds_that_does_not_fit_or_does_not_stay_is_an_error);
}
