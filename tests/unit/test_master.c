#include "tests/unit/harness.h"

#include "ncap/explain/fault.h"
#include "support/memory.h"

#include <lib1451/pins.h>

#define MILLISECOND UINT64_C(1000000)
#define SECOND (1000 * MILLISECOND)
#define NEVER (UINT64_MAX / 2)
#define LONGEST_FRAME 200

/* A STIM that does as a test tells it, and fails the test if the master breaks a rule. */
struct stim {
    struct ieee1451_pins pins;
    struct ieee1451_master master;
    uint64_t now_ns;
    uint8_t ncap;
    uint8_t own;

    uint64_t delay_ns;       /* ahead of each move of NACK */
    size_t stall_at;         /* this move of NACK, counted from 1, takes stall_ns */
    uint64_t stall_ns;       /* and is still made if its cause is withdrawn, when it is finite */
    size_t glitch_at;        /* after this edge of DCLK, counted from 1, */
    uint8_t glitch;          /* these lines are inverted for one look */
    uint64_t cancel_from_ns; /* when the host wants to stop */

    size_t moves;
    bool due;
    uint64_t due_ns;
    bool due_high;
    size_t edges;
    size_t bits;
    uint8_t received[LONGEST_FRAME];
    uint64_t edge_ns;
    uint64_t shortest_phase_ns;
    uint64_t frame_end_ns;
    uint64_t gap_ns; /* between the last two frames */
    size_t looks;
    struct ieee1451_link_fault fault;
};

static struct stim stim;

static uint8_t reply_byte(size_t index)
{
    return (uint8_t)(0xA7U + 29U * index);
}

static void set_line(unsigned line, bool high)
{
    stim.own = (uint8_t)(high ? stim.own | line : stim.own & ~line);
}

static void move_nack(bool high)
{
    stim.due = true;
    stim.due_high = high;
    stim.due_ns = stim.now_ns + (++stim.moves == stim.stall_at ? stim.stall_ns : stim.delay_ns);
}

static void release_nack(void)
{
    bool late = stim.due && !stim.due_high && stim.due_ns < NEVER;

    if (!late) {
        stim.due = false;
        if ((stim.own & IEEE1451_NACK) == 0) {
            move_nack(true);
        }
    }
}

static void clock_edge(uint8_t levels)
{
    size_t byte = stim.bits / 8;

    ck_assert_msg(!stim.due, "clocked before NACK moved");
    ck_assert_int_eq(levels & IEEE1451_NIOE, 0);
    if (stim.edges++ > 0 && stim.now_ns - stim.edge_ns < stim.shortest_phase_ns) {
        stim.shortest_phase_ns = stim.now_ns - stim.edge_ns;
    }
    stim.edge_ns = stim.now_ns;
    if ((levels & IEEE1451_DCLK) == 0) {
        set_line(IEEE1451_DOUT, (reply_byte(byte) << stim.bits % 8 & 0x80) != 0);
        return;
    }
    ck_assert_int_eq(levels & IEEE1451_DIN, stim.ncap & IEEE1451_DIN);
    stim.received[byte] = (uint8_t)(stim.received[byte] << 1 | ((levels & IEEE1451_DIN) != 0));
    /* DOUT is only good up to the rising edge. */
    stim.own ^= IEEE1451_DOUT;
    if (++stim.bits % 8 == 0) {
        move_nack((stim.own & IEEE1451_NACK) == 0);
    }
}

static uint8_t look(uint64_t after_ns)
{
    stim.looks++;
    stim.now_ns += after_ns;
    if (stim.due && stim.now_ns >= stim.due_ns) {
        stim.due = false;
        set_line(IEEE1451_NACK, stim.due_high);
        if (!stim.due_high && stim.ncap == IEEE1451_NCAP_AT_REST) {
            move_nack(true);
        }
    }
    return stim.own;
}

static uint8_t drive(struct ieee1451_pins *pins, uint8_t levels, uint32_t hold_ns)
{
    const unsigned requests = IEEE1451_NIOE | IEEE1451_NTRIG;
    unsigned changed = stim.ncap ^ levels;
    bool clocked = (changed & IEEE1451_DCLK) != 0;

    (void)pins;
    ck_assert_int_ne(levels & requests, 0);
    if (clocked) {
        clock_edge(levels);
    } else if ((changed & ~levels & requests) != 0) {
        ck_assert_msg(!stim.due && (stim.own & IEEE1451_NACK) != 0, "began before NACK rested");
        stim.gap_ns = stim.now_ns - stim.frame_end_ns;
        stim.bits = 0;
        move_nack(false);
    } else if ((changed & requests) != 0) {
        stim.frame_end_ns = stim.now_ns;
        release_nack();
    }
    stim.ncap = levels;
    uint8_t seen = look(hold_ns > 0 ? hold_ns : 1000);
    return clocked && stim.edges == stim.glitch_at ? seen ^ stim.glitch : seen;
}

static uint8_t skip_ahead(struct ieee1451_pins *pins, uint8_t levels, uint8_t seen,
                          uint32_t most_ns)
{
    (void)pins;
    (void)seen;
    ck_assert_uint_eq(levels, stim.ncap);
    return look(stim.due && stim.due_ns - stim.now_ns < most_ns ? stim.due_ns - stim.now_ns
                                                                : most_ns);
}

static void burst(struct ieee1451_pins *pins, uint8_t edges[IEEE1451_EDGES_PER_BYTE],
                  uint32_t hold_ns)
{
    for (size_t i = 0; i < IEEE1451_EDGES_PER_BYTE; i++) {
        edges[i] = drive(pins, edges[i], hold_ns);
    }
}

static uint64_t now_ns(struct ieee1451_pins *pins)
{
    (void)pins;
    return stim.now_ns;
}

static int64_t host_time_ns(void *context)
{
    (void)context;
    return (int64_t)stim.now_ns;
}

static bool cancelled(void *context)
{
    (void)context;
    return stim.now_ns >= stim.cancel_from_ns;
}

enum {
    SKIPPING,
    BURSTING,
    SPINNING
};

static const struct ieee1451_pins_ops kinds_of_pins[] = {
    [SKIPPING] = {.drive = drive, .now_ns = now_ns, .wait = skip_ahead},
    [BURSTING] = {.drive = drive, .now_ns = now_ns, .wait = skip_ahead, .burst = burst},
    [SPINNING] = {.drive = drive, .now_ns = now_ns},
};

static struct ieee1451_link *plug_in(int kind)
{
    stim = (struct stim){
        .pins.ops = &kinds_of_pins[kind],
        .ncap = IEEE1451_NCAP_AT_REST,
        .own = IEEE1451_NACK | IEEE1451_NINT,
        .cancel_from_ns = NEVER,
        .shortest_phase_ns = NEVER,
    };
    ieee1451_master_init(&stim.master, &stim.pins);
    stim.master.link.host = (struct ieee1451_link_host){host_time_ns, cancelled, NULL};
    return &stim.master.link;
}

static enum ieee1451_error run(struct ieee1451_step *steps, size_t count)
{
    struct ieee1451_link *link = &stim.master.link;
    enum ieee1451_error error = link->ops->run(link, steps, count, &stim.fault);

    ck_assert_uint_eq(stim.ncap, IEEE1451_NCAP_AT_REST);
    return error;
}

static struct ieee1451_step read_step(uint8_t *in, size_t size)
{
    return (struct ieee1451_step){IEEE1451_STEP_READ, 160, 7, size, .in = in, .limit_ns = SECOND};
}

static const struct ieee1451_step a_trigger = {IEEE1451_STEP_TRIGGER, .limit_ns = SECOND};

static void assert_reading_works(size_t size)
{
    uint8_t in[LONGEST_FRAME] = {0};
    struct ieee1451_step step = read_step(in, size);

    ck_assert_int_eq(run(&step, 1), IEEE1451_OK);
    ck_assert_uint_eq(stim.bits, 8 * (size + 2));
    ck_assert_mem_eq(stim.received, "\xA0\x07", 2);
    for (size_t i = 0; i < size; i++) {
        ck_assert_uint_eq(in[i], reply_byte(i + 2));
    }
}

static void assert_words(enum ieee1451_error error, const struct ieee1451_step *step,
                         const char *expected)
{
    struct buffer words = {0};

    link_fault_describe(&words, error, step, &stim.fault);
    ck_assert_str_eq(buffer_text(&words), expected);
    buffer_free(&words);
}

START_TEST(bytes_cross_both_ways_at_any_rate_and_delay)
{
    uint64_t seed = 1451;

    for (int round = 0; round < 20; round++) {
        struct ieee1451_link *link = plug_in(_i);
        uint64_t out = random_next(&seed);
        struct ieee1451_step step = {
            IEEE1451_STEP_WRITE, 64, 255, random_below(&seed, 9), .out = (const uint8_t *)&out,
            .limit_ns = SECOND};

        link->bit_rate = 6000 + random_below(&seed, 50000000);
        link->end_of_frame_ns = 5000;
        stim.delay_ns = round % 2 == 0 ? 0 : random_below(&seed, 20000);
        ck_assert_int_eq(run(&step, 1), IEEE1451_OK);
        ck_assert_uint_eq(stim.bits, 8 * (step.size + 2));
        ck_assert_mem_eq(stim.received, "\x40\xFF", 2);
        ck_assert_mem_eq(stim.received + 2, &out, step.size);
        assert_reading_works(random_below(&seed, 9));
        ck_assert_uint_ge(2 * stim.shortest_phase_ns * link->bit_rate, SECOND);
        ck_assert_uint_lt(2 * (stim.shortest_phase_ns - 1) * link->bit_rate, SECOND);
    }
}
END_TEST

START_TEST(only_a_frame_of_odd_length_is_followed_by_the_pause)
{
    plug_in(SKIPPING)->end_of_frame_ns = 7 * MILLISECOND;
    assert_reading_works(1);
    assert_reading_works(2);
    ck_assert_uint_ge(stim.gap_ns, 7 * MILLISECOND);
    assert_reading_works(2);
    ck_assert_uint_lt(stim.gap_ns, MILLISECOND);
}
END_TEST

START_TEST(a_trigger_is_stamped_when_it_is_acknowledged_and_waits_cost_few_looks)
{
    struct ieee1451_step steps[] = {{IEEE1451_STEP_WAIT, .limit_ns = 2 * SECOND}, a_trigger};

    plug_in(SKIPPING);
    stim.delay_ns = 300 * MILLISECOND;
    ck_assert_int_eq(run(steps, 2), IEEE1451_OK);
    ck_assert_uint_eq(stim.fault.done, 2);
    ck_assert_uint_eq((uint64_t)steps[1].time_ns / MILLISECOND, 2300);
    ck_assert_uint_lt(stim.looks, 200);
}
END_TEST

/* In the order in which NACK moves, for a trigger and then a frame of four bytes. */
static const char *const stalls[] = {
    "NACK did not fall within 1 s after NTRIG fell for a trigger",
    "NACK did not rise within 25 ms after NTRIG rose to end a trigger",
    "NACK did not fall within 1 s after NIOE fell, before byte 1 of read frame 160, channel 7",
    "NACK did not toggle within 1 s after byte 1 of read frame 160, channel 7",
    "NACK did not toggle within 1 s after byte 2 of read frame 160, channel 7",
    "NACK did not toggle within 1 s after byte 3 of read frame 160, channel 7",
    "NACK did not toggle within 1 s after byte 4 of read frame 160, channel 7",
    "NACK did not rise within 25 ms after NIOE rose, following byte 4 of read frame 160, channel 7",
};

START_TEST(every_wait_ends_at_its_deadline_and_the_next_batch_works)
{
    uint8_t in[2];
    struct ieee1451_step steps[] = {a_trigger, read_step(in, sizeof in), a_trigger};
    bool releasing = strstr(stalls[_i], "rise") != NULL;

    plug_in(SKIPPING)->handshake_ns = 25 * MILLISECOND;
    stim.stall_at = (size_t)_i + 1;
    stim.stall_ns = releasing ? 40 * MILLISECOND : NEVER;
    ck_assert_int_eq(run(steps, 3), IEEE1451_ERROR_TIMEOUT);
    ck_assert_uint_eq(stim.fault.done, _i < 2 ? 0 : 1);
    ck_assert_uint_eq(stim.fault.started, stim.fault.done + 1);
    ck_assert_uint_ge(stim.now_ns, stim.fault.waited_ns);
    ck_assert_uint_lt(stim.now_ns, stim.fault.waited_ns + 10 * MILLISECOND);
    assert_words(IEEE1451_ERROR_TIMEOUT, &steps[stim.fault.done], stalls[_i]);
    assert_reading_works(3);
}
END_TEST

START_TEST(nothing_starts_while_nack_is_stuck_low)
{
    struct ieee1451_step step = a_trigger;

    plug_in(SKIPPING);
    set_line(IEEE1451_NACK, false);
    ck_assert_int_eq(run(&step, 1), IEEE1451_ERROR_TIMEOUT);
    ck_assert_uint_eq(stim.fault.started, 0);
    assert_words(IEEE1451_ERROR_TIMEOUT, &step, "NACK did not rise within 1 s before a trigger");
}
END_TEST

START_TEST(a_late_acknowledge_is_not_taken_for_the_next_steps)
{
    struct ieee1451_step step = a_trigger;

    plug_in(SKIPPING);
    stim.delay_ns = MILLISECOND;
    stim.stall_at = 1;
    stim.stall_ns = 1900 * MILLISECOND;
    ck_assert_int_eq(run(&step, 1), IEEE1451_ERROR_TIMEOUT);
    ck_assert_int_eq(run(&step, 1), IEEE1451_OK);
    ck_assert_uint_eq(stim.moves, 4);
    ck_assert_int_gt(step.time_ns, (int64_t)(2 * SECOND));
}
END_TEST

START_TEST(nack_moving_inside_a_byte_is_an_error_and_no_data)
{
    for (size_t edge = 1; edge < IEEE1451_EDGES_PER_BYTE; edge++) {
        uint8_t in = 0;
        struct ieee1451_step step = read_step(&in, 1);

        plug_in(_i);
        stim.glitch = IEEE1451_NACK;
        stim.glitch_at = (size_t)2 * IEEE1451_EDGES_PER_BYTE + edge;
        ck_assert_int_eq(run(&step, 1), IEEE1451_ERROR_LINK);
        ck_assert_uint_eq(in, 0);
        assert_words(IEEE1451_ERROR_LINK, &step,
                     "NACK moved in the middle of byte 3 of read frame 160, channel 7");
        assert_reading_works(1);
    }
}
END_TEST

START_TEST(nsdet_high_at_any_edge_is_absence_and_is_sensed_once)
{
    for (size_t edge = 1; edge <= (size_t)3 * IEEE1451_EDGES_PER_BYTE; edge++) {
        struct ieee1451_link *link = plug_in(_i);
        uint8_t in = 0;
        struct ieee1451_step step = read_step(&in, 1);
        bool request = false;

        stim.glitch = IEEE1451_NSDET;
        stim.glitch_at = edge;
        ck_assert_int_eq(run(&step, 1), IEEE1451_ERROR_ABSENT);
        ck_assert_uint_eq(stim.fault.byte, (edge - 1) / IEEE1451_EDGES_PER_BYTE + 1);
        ck_assert_int_eq(link->ops->sense(link, &request, &stim.fault), IEEE1451_ERROR_ABSENT);
        ck_assert_int_eq(link->ops->sense(link, &request, &stim.fault), IEEE1451_OK);
        assert_reading_works(1);
    }
}
END_TEST

START_TEST(sensing_shows_nint_only_from_a_stim_that_is_there)
{
    struct ieee1451_link *link = plug_in(SKIPPING);
    bool request = true;

    ck_assert_int_eq(link->ops->sense(link, &request, &stim.fault), IEEE1451_OK);
    ck_assert(!request);
    set_line(IEEE1451_NINT, false);
    ck_assert_int_eq(link->ops->sense(link, &request, &stim.fault), IEEE1451_OK);
    ck_assert(request);
    set_line(IEEE1451_NSDET, true);
    ck_assert_int_eq(link->ops->sense(link, &request, &stim.fault), IEEE1451_ERROR_ABSENT);
    ck_assert(!request);
    assert_words(IEEE1451_ERROR_ABSENT, NULL, "the STIM is absent: NSDET was high");
}
END_TEST

START_TEST(the_host_can_cancel_an_endless_wait_and_a_long_frame)
{
    uint8_t in[LONGEST_FRAME - 2];
    struct ieee1451_step steps[] = {
        {IEEE1451_STEP_WAIT, .limit_ns = UINT64_MAX},
        {IEEE1451_STEP_TRIGGER, .limit_ns = UINT64_MAX},
        read_step(in, sizeof in),
    };

    plug_in(SKIPPING);
    stim.stall_at = steps[_i].kind == IEEE1451_STEP_TRIGGER ? 1 : 0;
    stim.stall_ns = NEVER;
    stim.cancel_from_ns = 50 * MILLISECOND;
    ck_assert_int_eq(run(&steps[_i], 1), IEEE1451_ERROR_CANCELLED);
    ck_assert_uint_lt(stim.now_ns, 100 * MILLISECOND);
    stim.cancel_from_ns = NEVER;
    assert_reading_works(2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, bytes_cross_both_ways_at_any_rate_and_delay, 0,
                        COUNT_OF(kinds_of_pins));
    tcase_add_test(tests, only_a_frame_of_odd_length_is_followed_by_the_pause);
    tcase_add_test(tests, a_trigger_is_stamped_when_it_is_acknowledged_and_waits_cost_few_looks);
    tcase_add_loop_test(tests, every_wait_ends_at_its_deadline_and_the_next_batch_works, 0,
                        COUNT_OF(stalls));
    tcase_add_test(tests, nothing_starts_while_nack_is_stuck_low);
    tcase_add_test(tests, a_late_acknowledge_is_not_taken_for_the_next_steps);
    tcase_add_loop_test(tests, nack_moving_inside_a_byte_is_an_error_and_no_data, 0, SPINNING);
    tcase_add_loop_test(tests, nsdet_high_at_any_edge_is_absence_and_is_sensed_once, 0, SPINNING);
    tcase_add_test(tests, sensing_shows_nint_only_from_a_stim_that_is_there);
    tcase_add_loop_test(tests, the_host_can_cancel_an_endless_wait_and_a_long_frame, 0, 3);
}
