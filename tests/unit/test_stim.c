/* The STIM core. Each loop test runs once fed bytes and once fed pins. */
#include "tests/unit/harness.h"

#include "support/memory.h"
#include "tests/unit/stim_bench.h"

#include <lib1451/pins.h>

#define FACTORY_TEDS 0x0000000311FFEB00

static uint64_t status(uint8_t channel)
{
    return read_number(IEEE1451_ADDRESS_STATUS, channel, 2);
}

static uint64_t data(uint8_t channel)
{
    return read_number(IEEE1451_ADDRESS_DATA, channel, 2);
}

static void command(uint8_t channel, uint16_t code)
{
    write_number(IEEE1451_ADDRESS_COMMAND, channel, code, 2);
}

static void trigger(uint8_t channel)
{
    ck_assert(start_trigger(channel));
    set_ntrig(false);
}

static void finish_trigger(uint8_t channel, uint16_t value)
{
    complete(channel, value);
    ck_assert(line_low(IEEE1451_NACK));
    set_ntrig(false);
}

static void expect_teds_refused(const uint8_t *bytes, size_t size)
{
    write_bytes(IEEE1451_ADDRESS_END_USER_TEDS, SENSOR, bytes, size);
    ck_assert(was_invalid());
    ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_END_USER_TEDS, SENSOR, 8), FACTORY_TEDS);
}

START_TEST(power_up_state)
{
    bench_power_up(_i);
    ck_assert(line_low(IEEE1451_NSDET) && line_low(IEEE1451_NINT) && !line_low(IEEE1451_NACK));
    ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_TRIGGERED_CHANNEL, 0, 1), 0);
    ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_DATA, 0, 8), 0);
    for (uint8_t channel = 0; channel <= (uint8_t)CHANNELS; channel++) {
        ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_MASK, channel, 2), 0xFFFF);
        ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_AUXILIARY_MASK, channel, 2), 0);
        ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_AUXILIARY_STATUS, channel, 2), 0);
        ck_assert_uint_eq(status(channel), 0x0105);
        ck_assert_uint_eq(status(channel), 0x0101);
    }
}
END_TEST

START_TEST(a_sensor_is_read_as_it_was_at_the_trigger)
{
    bench_power_up(_i);
    trigger(SENSOR);
    ck_assert_uint_eq(data(SENSOR), 0x1001);
    ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_DATA, SENSOR, 4), 0x10010000);
    ck_assert(status(SENSOR) & IEEE1451_STATUS_TRIGGERED);
    ck_assert(!(status(ACTUATOR) & IEEE1451_STATUS_TRIGGERED));
    ck_assert(!was_invalid());
}
END_TEST

START_TEST(a_slow_conversion_holds_nack_and_a_withdrawn_one_is_dropped)
{
    bench_power_up(_i);
    bench.slow = true;
    ck_assert(!start_trigger(SENSOR));
    complete(CHANNELS + 1, 1);
    complete(GENERAL, 1);
    ck_assert(!line_low(IEEE1451_NACK));
    finish_trigger(SENSOR, 0x2222);
    ck_assert(!start_trigger(SENSOR));
    set_ntrig(false);
    complete(SENSOR, 0x3333);
    ck_assert(!line_low(IEEE1451_NACK));
    ck_assert_uint_eq(data(SENSOR), 0x2222);
}
END_TEST

START_TEST(an_actuator_moves_at_the_trigger)
{
    bench_power_up(_i);
    trigger(ACTUATOR);
    write_number(IEEE1451_ADDRESS_DATA, ACTUATOR, 0xBEEF, 2);
    ck_assert_uint_eq(bench.applied_count, 0);
    ck_assert_uint_eq(data(ACTUATOR), 0xBEEF);
    bench.slow = true;
    ck_assert(!start_trigger(ACTUATOR));
    finish_trigger(ACTUATOR, 0);
    ck_assert_uint_eq(bench.applied, 0xBEEF);
    ck_assert_uint_eq(bench.applied_count, 1);
}
END_TEST

START_TEST(a_value_of_the_wrong_length_never_reaches_an_actuator)
{
    bench_power_up(_i);
    for (size_t size = 0; size <= 3; size++) {
        write_number(IEEE1451_ADDRESS_DATA, ACTUATOR, 0xBEEF, 2);
        open_frame(IEEE1451_ADDRESS_DATA, ACTUATOR);
        for (size_t i = 0; i < size; i++) {
            exchange(0x77);
        }
        close_frame(size != 2);
        ck_assert(was_invalid());
        trigger(ACTUATOR);
        ck_assert_uint_eq(data(ACTUATOR), 0);
    }
    ck_assert_uint_eq(bench.applied_count, 0);
}
END_TEST

START_TEST(an_event_acknowledges_an_armed_sensor_and_is_otherwise_missed)
{
    bench_power_up(_i);
    ck_assert(!start_trigger(EVENT));
    finish_trigger(EVENT, 0);
    ck_assert(!(status(EVENT) & IEEE1451_STATUS_MISSED));
    complete(EVENT, 0);
    ck_assert(status(EVENT) & IEEE1451_STATUS_MISSED);
    command(EVENT, IEEE1451_COMMAND_DISABLE_EVENTS);
    ck_assert(!start_trigger(EVENT));
    complete(EVENT, 0);
    ck_assert(!line_low(IEEE1451_NACK));
    set_ntrig(false);
    command(0, IEEE1451_COMMAND_ENABLE_EVENTS);
    ck_assert(!start_trigger(EVENT));
    finish_trigger(EVENT, 0);
}
END_TEST

START_TEST(a_sequence_sensor_acknowledges_its_next_set)
{
    bench_power_up(_i);
    complete(SEQUENCE, 1);
    ck_assert(!start_trigger(SEQUENCE));
    finish_trigger(SEQUENCE, 2);
    complete(SEQUENCE, 3);
    ck_assert_uint_eq(data(SEQUENCE), 2);
    ck_assert(status(SEQUENCE) & IEEE1451_STATUS_MISSED);
}
END_TEST

START_TEST(a_general_transducer_applies_and_samples)
{
    bench_power_up(_i);
    write_number(IEEE1451_ADDRESS_DATA, GENERAL, 0x4444, 2);
    trigger(GENERAL);
    ck_assert_uint_eq(bench.applied, 0x4444);
    ck_assert_uint_eq(data(GENERAL), 0x1001);
}
END_TEST

START_TEST(a_buffered_sensor_offers_the_previous_sample)
{
    bench_power_up(_i);
    trigger(BUFFERED);
    ck_assert_uint_eq(data(BUFFERED), 0x1001);
    bench.slow = true;
    trigger(BUFFERED);
    ck_assert_uint_eq(data(BUFFERED), 0x1002);
    ck_assert(!start_trigger(BUFFERED));
    finish_trigger(BUFFERED, 7);
    complete(BUFFERED, 8);
    ck_assert_uint_eq(data(BUFFERED), 7);
    trigger(BUFFERED);
    ck_assert_uint_eq(data(BUFFERED), 8);
}
END_TEST

START_TEST(a_buffered_sequence_sensor_offers_each_set_once)
{
    bench_power_up(_i);
    complete(BUFFERED_SEQUENCE, 1);
    ck_assert_uint_eq(status(BUFFERED_SEQUENCE), 0x0145);
    complete(BUFFERED_SEQUENCE, 2);
    trigger(BUFFERED_SEQUENCE);
    ck_assert_uint_eq(data(BUFFERED_SEQUENCE), 2);
    ck_assert_uint_eq(status(BUFFERED_SEQUENCE), 0x0123);
    ck_assert(!start_trigger(BUFFERED_SEQUENCE));
    finish_trigger(BUFFERED_SEQUENCE, 3);
    ck_assert_uint_eq(data(BUFFERED_SEQUENCE), 3);
}
END_TEST

START_TEST(a_global_trigger_waits_for_every_enabled_channel)
{
    bench_power_up(_i);
    write_number(IEEE1451_ADDRESS_DATA, 0, 0xAAAABBBB, 4);
    ck_assert_uint_eq(data(ACTUATOR), 0xAAAA);
    command(0, IEEE1451_COMMAND_DISABLE_EVENTS);
    ck_assert(!start_trigger(0));
    complete(BUFFERED_SEQUENCE, 0x7777);
    ck_assert(!line_low(IEEE1451_NACK));
    finish_trigger(SEQUENCE, 0x4444);
    ck_assert_uint_eq(bench.applied_count, 2);
    ck_assert_uint_eq(bench.applied, 0xBBBB);
    ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_DATA, 0, 8), 0x1001444410021003);
    ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_DATA, 0, 11) & 0xFFFFFF, 0x777700);
}
END_TEST

START_TEST(masks_decide_what_requests_service)
{
    bench_power_up(_i);
    for (uint8_t channel = 0; channel <= (uint8_t)CHANNELS; channel++) {
        ck_assert(line_low(IEEE1451_NINT));
        write_number(IEEE1451_ADDRESS_MASK, channel, IEEE1451_STATUS_SERVICE_REQUEST, 2);
        status(channel);
    }
    ck_assert(!line_low(IEEE1451_NINT));
    write_number(IEEE1451_ADDRESS_MASK, SENSOR, IEEE1451_STATUS_TRIGGERED, 2);
    trigger(SENSOR);
    ck_assert(line_low(IEEE1451_NINT));
    ck_assert_uint_eq(status(0), 0x0103);
    ck_assert_uint_eq(status(0), 0x0101);
    ck_assert_uint_eq(status(SENSOR), 0x0103);
    ck_assert(!line_low(IEEE1451_NINT));

    ieee1451_stim_set_status(&bench.stim, ACTUATOR, IEEE1451_STATUS_HARDWARE_ERROR, true);
    ck_assert_uint_eq(status(0), 0x0180);
    write_number(IEEE1451_ADDRESS_MASK, 0, IEEE1451_STATUS_HARDWARE_ERROR, 2);
    ck_assert(line_low(IEEE1451_NINT));
    ieee1451_stim_set_status(&bench.stim, ACTUATOR, IEEE1451_STATUS_HARDWARE_ERROR, false);
    ck_assert(!line_low(IEEE1451_NINT));

    ieee1451_stim_set_auxiliary(&bench.stim, EVENT, 0x8001, true);
    ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_AUXILIARY_STATUS, 0, 2), 0x8001);
    ck_assert(!line_low(IEEE1451_NINT));
    write_number(IEEE1451_ADDRESS_AUXILIARY_MASK, EVENT, 0x8000, 2);
    ck_assert_uint_eq(status(EVENT), 0x0111);
    ck_assert(line_low(IEEE1451_NINT));
    ieee1451_stim_set_auxiliary(&bench.stim, EVENT, 0x8000, false);
    ck_assert(!line_low(IEEE1451_NINT));
}
END_TEST

START_TEST(a_status_read_clears_only_what_it_delivered)
{
    bench_power_up(_i);
    read_number(IEEE1451_ADDRESS_STATUS, EVENT, 1);
    open_frame(IEEE1451_READ | IEEE1451_ADDRESS_STATUS, EVENT);
    complete(EVENT, 0);
    ck_assert_uint_eq(exchange(0), 0x01);
    ck_assert_uint_eq(exchange(0), 0x05);
    close_frame(true);
    ck_assert_uint_eq(status(EVENT), 0x0121);
}
END_TEST

START_TEST(reset_returns_to_power_up)
{
    bench_power_up(_i);
    write_number(IEEE1451_ADDRESS_DATA, ACTUATOR, 1, 2);
    write_number(IEEE1451_ADDRESS_MASK, SENSOR, 0, 2);
    trigger(SENSOR);
    command(ACTUATOR, IEEE1451_COMMAND_RESET);
    ck_assert_uint_eq(bench.command_channel, ACTUATOR);
    ck_assert_uint_eq(data(SENSOR), 0x1001);
    trigger(ACTUATOR);
    ck_assert_uint_eq(bench.applied_count, 0);
    command(0, IEEE1451_COMMAND_RESET);
    ck_assert_uint_eq(data(SENSOR), 0);
    ck_assert_uint_eq(status(SENSOR), 0x0105);
    ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_TRIGGERED_CHANNEL, 0, 1), 0);
}
END_TEST

START_TEST(commands_are_taken_or_flagged)
{
    static const uint16_t taken[] = {IEEE1451_COMMAND_SELF_TEST, IEEE1451_COMMAND_CALIBRATE,
                                     IEEE1451_COMMAND_DISABLE_SEQUENCE, VENDOR_COMMAND};
    static const uint16_t refused[] = {IEEE1451_COMMAND_ZERO, IEEE1451_COMMAND_ENABLE_EVENTS, 8,
                                       255, VENDOR_COMMAND + 1};

    bench_power_up(_i);
    for (size_t i = 0; i < COUNT_OF(taken); i++) {
        command(SEQUENCE, taken[i]);
        ck_assert_uint_eq(bench.command, taken[i]);
        ck_assert(!was_invalid());
    }
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        command(SEQUENCE, refused[i]);
        ck_assert(was_invalid());
    }
}
END_TEST

START_TEST(a_bad_address_is_acknowledged_flagged_and_reads_as_zeros)
{
    static const uint8_t reads[][2] = {{0, CHANNELS + 1}, {1, 0}, {3, 1}, {7, 0}, {17, 1}, {34, 0}};
    static const uint8_t writes[][2] = {{0, SENSOR}, {2, 0}, {4, 1}, {32, 0}, {64, 1}, {5, 255}};

    bench_power_up(_i);
    for (size_t i = 0; i < COUNT_OF(reads); i++) {
        ck_assert_uint_eq(read_number(reads[i][0], reads[i][1], 5), 0);
        ck_assert(was_invalid());
        write_number(writes[i][0], writes[i][1], 0x0101, 2);
        ck_assert(was_invalid());
    }
    write_number(IEEE1451_ADDRESS_TRIGGERED_CHANNEL, 0, CHANNELS + 1, 1);
    ck_assert(was_invalid());
    write_number(IEEE1451_ADDRESS_MASK, 0, 0, 3);
    ck_assert(was_invalid());
    ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_MASK, 0, 3), 0xFFFF00);
    ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_CALIBRATION_TEDS, SENSOR, 4), 0);
    ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_TEDS, 0, 8), FACTORY_TEDS);
    ck_assert(!was_invalid());
}
END_TEST

START_TEST(only_a_whole_and_sound_teds_replaces_the_old_one)
{
    static const uint8_t good[] = {0, 0, 0, 6, 1, 2, 3, 4, 0xFF, 0xEF, 0};
    static const uint8_t too_long[] = {0, 0, 0, 7, 1, 2, 3, 4, 0, 0xFF, 0xEE};
    uint8_t damaged[TEDS_CAPACITY];

    bench_power_up(_i);
    for (size_t i = 0; i < TEDS_CAPACITY; i++) {
        expect_teds_refused(good, i);
        memcpy(damaged, good, sizeof damaged);
        damaged[i] ^= 0x02;
        expect_teds_refused(damaged, sizeof damaged);
    }
    expect_teds_refused(good, sizeof good);
    expect_teds_refused(too_long, sizeof too_long);
    bench.storage_fails = true;
    expect_teds_refused(good, TEDS_CAPACITY);
    bench.storage_fails = false;
    write_bytes(IEEE1451_ADDRESS_END_USER_TEDS, SENSOR, good, TEDS_CAPACITY);
    ck_assert(!was_invalid());
    ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_END_USER_TEDS, SENSOR, 11), 0x0601020304FFEF00);
}
END_TEST

START_TEST(vendor_addresses_go_to_the_firmware)
{
    bench_power_up(_i);
    ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_INDUSTRY, 1, 3), 0xA0A1A2);
    write_number(IEEE1451_ADDRESS_INDUSTRY, 1, 0x5A, 1);
    ck_assert(!was_invalid());
    open_frame(IEEE1451_ADDRESS_INDUSTRY, 1);
    exchange(0x11);
    close_frame(false);
    ck_assert_uint_eq(bench.vendor_written, 0x5A);
    ck_assert(was_invalid());
}
END_TEST

START_TEST(a_stim_plugged_in_during_a_frame_or_trigger_stays_out_of_it)
{
    bench_power_up(FEED_BYTES);
    for (unsigned edge = 0; edge < 64; edge++) {
        ck_assert(ieee1451_stim_pins(&bench.stim, edge & IEEE1451_DCLK) & IEEE1451_NACK);
    }
    ck_assert_uint_eq(bench.level, 0x1001);
}
END_TEST

START_TEST(a_good_frame_works_after_any_noise)
{
    static const uint8_t noisy[] = {IEEE1451_DIN, IEEE1451_DIN, IEEE1451_NIOE, IEEE1451_NTRIG};
    uint64_t seed = 1451;

    bench_power_up(FEED_PINS);
    for (unsigned round = 0; round < 300; round++) {
        uint8_t levels = IEEE1451_NCAP_AT_REST;
        uint32_t calm = 1 + random_below(&seed, 30);

        bench.slow = round % 2 != 0;
        for (uint32_t left = random_below(&seed, 3000); left > 0; left--) {
            levels ^=
                random_below(&seed, calm) == 0 ? noisy[random_below(&seed, 4)] : IEEE1451_DCLK;
            ieee1451_stim_pins(&bench.stim, levels);
            if (random_below(&seed, 50) == 0) {
                complete((uint8_t)random_below(&seed, CHANNELS + 2), 0);
            }
        }
        ieee1451_stim_pins(&bench.stim, IEEE1451_NCAP_AT_REST);
        ck_assert(!line_low(IEEE1451_NACK));
        bench.slow = false;
        write_number(IEEE1451_ADDRESS_DATA, ACTUATOR, round, 2);
        trigger(ACTUATOR);
        ck_assert_uint_eq(bench.applied, round);
        ck_assert_uint_eq(read_number(IEEE1451_ADDRESS_TEDS, 0, 8), FACTORY_TEDS);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, power_up_state, 0, FEEDS);
    tcase_add_loop_test(tests, a_sensor_is_read_as_it_was_at_the_trigger, 0, FEEDS);
    tcase_add_loop_test(tests, a_slow_conversion_holds_nack_and_a_withdrawn_one_is_dropped, 0,
                        FEEDS);
    tcase_add_loop_test(tests, an_actuator_moves_at_the_trigger, 0, FEEDS);
    tcase_add_loop_test(tests, a_value_of_the_wrong_length_never_reaches_an_actuator, 0, FEEDS);
    tcase_add_loop_test(tests, an_event_acknowledges_an_armed_sensor_and_is_otherwise_missed, 0,
                        FEEDS);
    tcase_add_loop_test(tests, a_sequence_sensor_acknowledges_its_next_set, 0, FEEDS);
    tcase_add_loop_test(tests, a_general_transducer_applies_and_samples, 0, FEEDS);
    tcase_add_loop_test(tests, a_buffered_sensor_offers_the_previous_sample, 0, FEEDS);
    tcase_add_loop_test(tests, a_buffered_sequence_sensor_offers_each_set_once, 0, FEEDS);
    tcase_add_loop_test(tests, a_global_trigger_waits_for_every_enabled_channel, 0, FEEDS);
    tcase_add_loop_test(tests, masks_decide_what_requests_service, 0, FEEDS);
    tcase_add_loop_test(tests, a_status_read_clears_only_what_it_delivered, 0, FEEDS);
    tcase_add_loop_test(tests, reset_returns_to_power_up, 0, FEEDS);
    tcase_add_loop_test(tests, commands_are_taken_or_flagged, 0, FEEDS);
    tcase_add_loop_test(tests, a_bad_address_is_acknowledged_flagged_and_reads_as_zeros, 0, FEEDS);
    tcase_add_loop_test(tests, only_a_whole_and_sound_teds_replaces_the_old_one, 0, FEEDS);
    tcase_add_loop_test(tests, vendor_addresses_go_to_the_firmware, 0, FEEDS);
    tcase_add_test(tests, a_stim_plugged_in_during_a_frame_or_trigger_stays_out_of_it);
    tcase_add_test(tests, a_good_frame_works_after_any_noise);
}
