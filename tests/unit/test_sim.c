/* The sim: link, on a clock that only the test moves. */
#include "tests/unit/harness.h"

#include "ncap/link/links.h"
#include "ncap/sim/sim.h"
#include "support/buffer.h"

#include <stdlib.h>

#define SECOND INT64_C(1000000000)
#define MAX_RATE 1000000
#define META_SIZE 76

/* The channels of every-type.xml. */
enum {
    TEMPERATURE = 1,
    VALVE,
    PRESSURE,
    SWEEP,
    BUTTON,
    STREAM,
    LOG,
    BOTH
};

/* Each loop test runs in all of these ways. A trace has the pins driven edge by edge. */
enum {
    PINS,
    BYTES,
    TRACED_PINS,
    TRACED_BYTES,
    WAYS
};

static struct ieee1451_link *wire;
static struct sim *sim;
static struct ieee1451_link_fault fault;
static int64_t host_ns;
static uint64_t limit_ns;
static uint8_t received[META_SIZE];

static int64_t host_time_ns(void *context)
{
    (void)context;
    return host_ns;
}

static uint64_t now_ns(void)
{
    return wire->ops->now_ns(wire);
}

static void open_sim(int way)
{
    const char *source = getenv("SOURCE_DIR");
    struct buffer address = {0};
    struct failure failure;

    buffer_printf(&address, "sim:%s/tests/unit/every-type.xml%s", source != NULL ? source : ".",
                  way == BYTES || way == TRACED_BYTES ? "?feed=bytes" : "");
    wire = link_open(address.data, way >= TRACED_PINS ? "/dev/null" : NULL, &failure);
    buffer_free(&address);
    ck_assert_msg(wire != NULL, "%s", failure.message);
    wire->host.time_ns = host_time_ns;
    /* The master pauses this long after a failure, which must not pass for a wait under test. */
    wire->handshake_ns = 10000;
    sim = sim_of(wire);
    host_ns = 0;
    limit_ns = 1000 * SECOND;
    ck_assert_uint_eq(now_ns(), 0);
}

static enum ieee1451_error run(struct ieee1451_step step)
{
    step.limit_ns = step.limit_ns > 0 ? step.limit_ns : limit_ns;
    return wire->ops->run(wire, &step, 1, &fault);
}

static void pass(uint64_t length_ns)
{
    struct ieee1451_step step = {.kind = IEEE1451_STEP_WAIT, .limit_ns = length_ns};

    ck_assert_int_eq(run(step), IEEE1451_OK);
}

static enum ieee1451_error read_frame(uint8_t address, uint8_t channel, size_t size)
{
    return run((struct ieee1451_step){IEEE1451_STEP_READ, address | IEEE1451_READ, channel, size,
                                      .in = received});
}

static unsigned read_word(uint8_t address, uint8_t channel)
{
    ck_assert_int_eq(read_frame(address, channel, 2), IEEE1451_OK);
    return received[0] * 256U + received[1];
}

static void write_frame(uint8_t address, uint8_t channel, const uint8_t *bytes, size_t size)
{
    struct ieee1451_step step = {IEEE1451_STEP_WRITE, address, channel, size, bytes};

    ck_assert_int_eq(run(step), IEEE1451_OK);
}

static void write_word(uint8_t address, uint8_t channel, uint16_t word)
{
    write_frame(address, channel, (uint8_t[]){(uint8_t)(word >> 8), (uint8_t)word}, 2);
}

static void select_channel(uint8_t channel)
{
    write_frame(IEEE1451_ADDRESS_TRIGGERED_CHANNEL, IEEE1451_GLOBAL, &channel, 1);
}

static enum ieee1451_error trigger(uint8_t channel)
{
    select_channel(channel);
    return run((struct ieee1451_step){.kind = IEEE1451_STEP_TRIGGER});
}

static unsigned measure(uint8_t channel)
{
    ck_assert_int_eq(trigger(channel), IEEE1451_OK);
    pass(60 * SECOND);
    return read_word(IEEE1451_ADDRESS_DATA, channel);
}

static void warm_up(void)
{
    ck_assert_int_eq(read_frame(IEEE1451_ADDRESS_TEDS, 0, META_SIZE), IEEE1451_OK);
    wire->bit_rate = MAX_RATE;
    wire->end_of_frame_ns = 0;
    pass(100 * SECOND);
}

static void expect_violation(enum ieee1451_error error, const char *words)
{
    ck_assert_int_eq(error, IEEE1451_ERROR_LINK);
    ck_assert_msg(strstr(fault.detail, words) != NULL, "%s", fault.detail);
}

START_TEST(levels_go_backwards_through_the_calibration)
{
    open_sim(_i);
    warm_up();
    ck_assert_uint_eq(measure(TEMPERATURE), 1000);
    ck_assert_uint_eq(measure(PRESSURE), 500);
    sim_set_value(sim, TEMPERATURE, 350);
    ck_assert_uint_eq(measure(PRESSURE), 490);
    ck_assert_uint_eq(measure(TEMPERATURE), 1500);
    sim_set_value(sim, TEMPERATURE, 1e9);
    ck_assert_uint_eq(measure(TEMPERATURE), 2000);
    sim_set_raw(sim, TEMPERATURE, 0xA55A);
    ck_assert_uint_eq(measure(TEMPERATURE), 0xA55A);
    ieee1451_link_close(wire);
}
END_TEST

START_TEST(waves_follow_the_hosts_clock_and_a_series_its_increment)
{
    open_sim(_i);
    warm_up();
    host_ns = SECOND / 2;
    ck_assert_uint_eq(measure(SWEEP), 100 << 8 | 150);
    host_ns = SECOND;
    ck_assert_uint_eq(measure(BOTH), 1000);
    ck_assert_uint_eq(measure(STREAM), 500);
    host_ns = 3 * SECOND;
    ck_assert_uint_eq(measure(BOTH), 0);
    ck_assert_uint_eq(measure(LOG), 3);
    ieee1451_link_close(wire);
}
END_TEST

START_TEST(an_actuator_shows_what_was_applied)
{
    open_sim(_i);
    warm_up();
    write_word(IEEE1451_ADDRESS_DATA, VALVE, 0x1234);
    ck_assert_uint_eq(sim_applied_count(sim, VALVE), 0);
    pass(20 * SECOND);
    ck_assert_int_eq(trigger(VALVE), IEEE1451_OK);
    ck_assert_uint_eq(sim_applied_count(sim, VALVE), 1);
    ck_assert_double_eq(sim_applied_raw(sim, VALVE, 0), 0x1234);
    ieee1451_link_close(wire);
}
END_TEST

START_TEST(the_rate_is_slow_until_the_meta_teds_is_read)
{
    open_sim(_i);
    wire->bit_rate = IEEE1451_SLOW_BIT_RATE + 1;
    expect_violation(read_frame(IEEE1451_ADDRESS_TEDS, 0, META_SIZE), "until the Meta-TEDS");
    wire->bit_rate = IEEE1451_SLOW_BIT_RATE;
    read_word(IEEE1451_ADDRESS_TEDS, 0);
    wire->bit_rate = MAX_RATE;
    expect_violation(read_frame(IEEE1451_ADDRESS_STATUS, 0, 2), "at most 6000 bit/s");
    wire->bit_rate = IEEE1451_SLOW_BIT_RATE;
    warm_up();
    wire->bit_rate = MAX_RATE + MAX_RATE / 100;
    expect_violation(read_frame(IEEE1451_ADDRESS_STATUS, 0, 2), "at most 1000000 bit/s");
    ieee1451_link_close(wire);
}
END_TEST

START_TEST(warm_up_is_checked_and_the_hosts_time_counts)
{
    open_sim(_i);
    host_ns = 99 * SECOND;
    expect_violation(trigger(TEMPERATURE), "warm-up time");
    expect_violation(read_frame(IEEE1451_ADDRESS_DATA, TEMPERATURE, 2), "warm-up time");
    host_ns += SECOND;
    ck_assert_int_eq(trigger(TEMPERATURE), IEEE1451_OK);
    ieee1451_link_close(wire);
}
END_TEST

START_TEST(set_up_times_and_the_sampling_period_are_checked)
{
    open_sim(_i);
    warm_up();
    write_word(IEEE1451_ADDRESS_DATA, VALVE, 1);
    pass(19 * SECOND);
    expect_violation(trigger(VALVE), "write set-up time");
    ck_assert_uint_eq(sim_applied_count(sim, VALVE), 0);

    ck_assert_int_eq(trigger(TEMPERATURE), IEEE1451_OK);
    pass(39 * SECOND);
    expect_violation(read_frame(IEEE1451_ADDRESS_DATA, TEMPERATURE, 2), "read set-up time");
    expect_violation(read_frame(IEEE1451_ADDRESS_DATA, 0, 2), "read set-up time");
    pass(SECOND);
    ck_assert_uint_eq(read_word(IEEE1451_ADDRESS_DATA, TEMPERATURE), 1000);
    expect_violation(trigger(TEMPERATURE), "channel 1 was triggered");
    expect_violation(trigger(IEEE1451_GLOBAL), "sampling period");
    pass(20 * SECOND);
    ck_assert_int_eq(trigger(IEEE1451_GLOBAL), IEEE1451_OK);
    ck_assert_uint_eq(sim_applied_count(sim, VALVE), 1);
    ieee1451_link_close(wire);
}
END_TEST

START_TEST(acknowledges_take_the_times_in_the_teds)
{
    open_sim(_i);
    warm_up();
    select_channel(TEMPERATURE);
    uint64_t start_ns = now_ns();
    limit_ns = 100000;
    ck_assert_int_eq(run((struct ieee1451_step){.kind = IEEE1451_STEP_TRIGGER}), IEEE1451_OK);
    ck_assert_uint_eq(now_ns() - start_ns, 100000 + 2000);
    limit_ns = 10000;
    read_word(IEEE1451_ADDRESS_STATUS, 0);
    ck_assert_int_eq(read_frame(IEEE1451_ADDRESS_TEDS, 0, 2), IEEE1451_ERROR_TIMEOUT);
    ieee1451_link_close(wire);
}
END_TEST

START_TEST(events_and_sequences_come_by_their_period)
{
    open_sim(_i);
    warm_up();
    ck_assert_int_eq(trigger(BUTTON), IEEE1451_OK);
    ck_assert_double_eq_tol((double)now_ns(), 300e9, 1e6);
    ck_assert(!(read_word(IEEE1451_ADDRESS_STATUS, BUTTON) & IEEE1451_STATUS_MISSED));
    ck_assert_int_eq(trigger(STREAM), IEEE1451_OK);
    ck_assert_double_eq_tol((double)now_ns(), 301e9, 1e6);
    ck_assert_int_eq(trigger(LOG), IEEE1451_OK);
    ck_assert_double_eq_tol((double)now_ns(), 301e9, 1e6);
    sim_fire(sim, BUTTON);
    ck_assert(read_word(IEEE1451_ADDRESS_STATUS, BUTTON) & IEEE1451_STATUS_MISSED);
    ieee1451_link_close(wire);
}
END_TEST

START_TEST(a_swap_is_seen_once_and_keeps_only_the_written_teds)
{
    static const uint8_t teds[] = {0, 0, 0, 3, 0x11, 0xFF, 0xEB};
    bool request;

    open_sim(_i);
    warm_up();
    write_frame(IEEE1451_ADDRESS_END_USER_TEDS, SWEEP, teds, sizeof teds);
    sim_set_plugged(sim, false);
    ck_assert_int_eq(read_frame(IEEE1451_ADDRESS_STATUS, 0, 2), IEEE1451_ERROR_ABSENT);
    ck_assert_int_eq(wire->ops->sense(wire, &request, &fault), IEEE1451_ERROR_ABSENT);
    sim_set_plugged(sim, true);
    ck_assert_int_eq(wire->ops->sense(wire, &request, &fault), IEEE1451_OK);
    sim_set_plugged(sim, false);
    sim_set_plugged(sim, true);
    ck_assert_int_eq(wire->ops->sense(wire, &request, &fault), IEEE1451_ERROR_ABSENT);
    expect_violation(read_frame(IEEE1451_ADDRESS_STATUS, 0, 2), "until the Meta-TEDS");
    wire->bit_rate = IEEE1451_SLOW_BIT_RATE;
    expect_violation(trigger(TEMPERATURE), "warm-up time");
    ck_assert_int_eq(read_frame(IEEE1451_ADDRESS_END_USER_TEDS, SWEEP, sizeof teds), IEEE1451_OK);
    ck_assert_mem_eq(received, teds, sizeof teds);
    ieee1451_link_close(wire);
}
END_TEST

START_TEST(a_stuck_stim_times_out_and_recovers)
{
    open_sim(_i);
    sim_set_stuck(sim, true);
    ck_assert_int_eq(read_frame(IEEE1451_ADDRESS_STATUS, 0, 2), IEEE1451_ERROR_TIMEOUT);
    ck_assert_int_eq(fault.phase, IEEE1451_PHASE_FRAME);
    sim_set_stuck(sim, false);
    ck_assert_uint_eq(read_word(IEEE1451_ADDRESS_MASK, 0), 0xFFFF);
    ieee1451_link_close(wire);
}
END_TEST

START_TEST(a_status_bit_lowers_nint)
{
    bool request;

    open_sim(_i);
    for (unsigned channel = 0; channel <= BOTH; channel++) {
        write_word(IEEE1451_ADDRESS_MASK, (uint8_t)channel, IEEE1451_STATUS_HARDWARE_ERROR);
    }
    ck_assert(wire->ops->sense(wire, &request, &fault) == IEEE1451_OK && !request);
    sim_set_status(sim, VALVE, IEEE1451_STATUS_HARDWARE_ERROR, true);
    ck_assert(wire->ops->sense(wire, &request, &fault) == IEEE1451_OK && request);
    sim_set_auxiliary(sim, VALVE, 0x0400, true);
    ck_assert_uint_eq(read_word(IEEE1451_ADDRESS_AUXILIARY_STATUS, VALVE), 0x0400);
    ieee1451_link_close(wire);
}
END_TEST

START_TEST(a_bad_address_names_its_fault)
{
    struct failure failure;

    ck_assert_ptr_null(link_open("sim:no-such.xml", NULL, &failure));
    ck_assert_ptr_nonnull(strstr(failure.message, "no-such.xml"));
    ck_assert_ptr_null(link_open("sim:a.xml?feed=words", NULL, &failure));
    ck_assert_ptr_nonnull(strstr(failure.message, "feed=bytes"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, levels_go_backwards_through_the_calibration, 0, WAYS);
    tcase_add_loop_test(tests, waves_follow_the_hosts_clock_and_a_series_its_increment, 0, WAYS);
    tcase_add_loop_test(tests, an_actuator_shows_what_was_applied, 0, WAYS);
    tcase_add_loop_test(tests, the_rate_is_slow_until_the_meta_teds_is_read, 0, WAYS);
    tcase_add_loop_test(tests, warm_up_is_checked_and_the_hosts_time_counts, 0, WAYS);
    tcase_add_loop_test(tests, set_up_times_and_the_sampling_period_are_checked, 0, WAYS);
    tcase_add_loop_test(tests, acknowledges_take_the_times_in_the_teds, 0, WAYS);
    tcase_add_loop_test(tests, events_and_sequences_come_by_their_period, 0, WAYS);
    tcase_add_loop_test(tests, a_swap_is_seen_once_and_keeps_only_the_written_teds, 0, WAYS);
    tcase_add_loop_test(tests, a_stuck_stim_times_out_and_recovers, 0, WAYS);
    tcase_add_loop_test(tests, a_status_bit_lowers_nint, 0, WAYS);
    tcase_add_test(tests, a_bad_address_names_its_fault);
}
