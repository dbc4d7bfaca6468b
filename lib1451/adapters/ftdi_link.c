/* The TII's steps as MPSSE commands. */
#include "mpsse.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define HALF_SECOND_NS UINT64_C(500000000)
#define LARGEST_DIVISOR 65536U

/* A longer wait is timed by the host. */
#define LONGEST_CHIP_WAIT_NS (10 * MILLISECOND_NS)

/* Up to this many repeats of a pin command take no more room than a counted wait. */
#define FEW_REPEATS 4U
#define SET_PINS_SIZE 3U

static uint64_t divide_up(uint64_t dividend, uint64_t divisor)
{
    return dividend / divisor + (dividend % divisor != 0);
}

static uint64_t engine_hz(const struct adapter *adapter)
{
    return adapter->chip->high_speed ? 60000000 : 12000000;
}

static uint64_t cycles_ns(const struct adapter *adapter, uint64_t cycles)
{
    return cycles * 2 * HALF_SECOND_NS / engine_hz(adapter);
}

/*
 * UNVERIFIED: FTDI gives no time for a pin command. This is one cycle of the engine for each of its
 * bytes; the times that users report are several times longer.
 */
static uint64_t set_pins_ns(const struct adapter *adapter)
{
    return cycles_ns(adapter, SET_PINS_SIZE);
}

static uint64_t bit_rate(const struct adapter *adapter)
{
    return adapter->link.bit_rate > 0 ? adapter->link.bit_rate : IEEE1451_SLOW_BIT_RATE;
}

static uint64_t half_period_ns(const struct adapter *adapter)
{
    return divide_up(HALF_SECOND_NS, bit_rate(adapter));
}

/* In cycles of the engine. */
static uint64_t half_period(const struct adapter *adapter)
{
    return divide_up(engine_hz(adapter), 2 * bit_rate(adapter));
}

static bool going(const struct adapter *adapter)
{
    return adapter->batch.error == IEEE1451_OK;
}

static void set_pins(struct adapter *adapter, unsigned levels, unsigned outputs)
{
    const uint8_t command[SET_PINS_SIZE] = {OP_SET_PINS, (uint8_t)levels, (uint8_t)outputs};

    lib1451_ftdi_queue(adapter, command, sizeof command, set_pins_ns(adapter));
    adapter->levels = (uint8_t)levels;
}

static void look(struct adapter *adapter, enum reply_kind kind)
{
    lib1451_ftdi_queue(adapter, (const uint8_t[]){OP_GET_PINS}, 1, 0);
    lib1451_ftdi_expect(adapter, (struct reply){.kind = kind});
}

static void await(struct adapter *adapter, bool high, uint64_t limit_ns, enum reply_kind kind)
{
    const uint8_t command[] = {high ? OP_AWAIT_HIGH : OP_AWAIT_LOW, OP_GET_PINS};

    lib1451_ftdi_queue(adapter, command, sizeof command, 0);
    lib1451_ftdi_expect(adapter,
                        (struct reply){.kind = kind, .follows_wait = true, .limit_ns = limit_ns});
}

/*
 * The chip's only timer is its clock. So DCLK is left to its pull-up while the clock runs unseen,
 * which is done only between frames, where a STIM ignores DCLK.
 */
static void count_time(struct adapter *adapter, uint64_t length_ns)
{
    uint64_t period = 2 * (uint64_t)adapter->divisor;
    uint64_t pulses = divide_up(length_ns * engine_hz(adapter), period * 2 * HALF_SECOND_NS);
    uint8_t command[5 + 2 * SET_PINS_SIZE] = {OP_SET_PINS, adapter->levels,
                                              OUTPUTS & ~IEEE1451_DCLK};
    size_t size = SET_PINS_SIZE;

    if (pulses >= 8) {
        command[size++] = OP_CLOCK_BYTES;
        command[size++] = (uint8_t)(pulses / 8 - 1);
        command[size++] = (uint8_t)((pulses / 8 - 1) >> 8);
    }
    if (pulses % 8 > 0) {
        command[size++] = OP_CLOCK_BITS;
        command[size++] = (uint8_t)(pulses % 8 - 1);
    }
    command[size++] = OP_SET_PINS;
    command[size++] = adapter->levels;
    command[size++] = OUTPUTS;
    lib1451_ftdi_queue(adapter, command, size, cycles_ns(adapter, pulses * period));
}

/* Keeps the lines as they are for at least `length_ns`, by the cheapest means that can. */
static void hold(struct adapter *adapter, uint64_t length_ns)
{
    uint64_t repeats = divide_up(length_ns, set_pins_ns(adapter));
    bool at_rest = (adapter->levels & IEEE1451_NCAP_AT_REST) == IEEE1451_NCAP_AT_REST;

    if (!going(adapter)) {
        return;
    }
    if (repeats > FEW_REPEATS && at_rest && adapter->chip->high_speed &&
        length_ns <= LONGEST_CHIP_WAIT_NS) {
        count_time(adapter, length_ns);
    } else if (repeats <= adapter->chip->fifo / 2U / SET_PINS_SIZE) {
        for (; repeats > 0; repeats--) {
            set_pins(adapter, adapter->levels, OUTPUTS);
        }
    } else {
        lib1451_ftdi_pause(adapter, length_ns);
    }
}

/* Sets the lines for half a period of DCLK. The command itself fills the first of that time. */
static void drive_phase(struct adapter *adapter, unsigned levels)
{
    uint64_t length_ns = half_period_ns(adapter);
    uint64_t spent_ns = set_pins_ns(adapter);

    set_pins(adapter, levels, OUTPUTS);
    hold(adapter, length_ns > spent_ns ? length_ns - spent_ns : 0);
}

/* The lines with DCLK low, and bit 7 of `out` on DIN. */
static unsigned low_phase(const struct adapter *adapter, unsigned out)
{
    unsigned others = adapter->levels & (IEEE1451_NIOE | IEEE1451_NTRIG);

    return (out & 0x80U) != 0 ? others | IEEE1451_DIN : others;
}

/*
 * The shift commands need a clock that rests low, and end on a falling edge. So DCLK is lowered
 * by hand, they shift seven bits, and the eighth is made by hand, which leaves DCLK high.
 */
static void clock_byte(struct adapter *adapter, unsigned out, bool nack_high)
{
    unsigned left = 8;

    if (half_period(adapter) <= LARGEST_DIVISOR) {
        const uint8_t command[] = {OP_SHIFT_BITS, 7 - 1, (uint8_t)out};

        set_pins(adapter, low_phase(adapter, out), OUTPUTS);
        lib1451_ftdi_queue(adapter, command, sizeof command,
                           cycles_ns(adapter, half_period(adapter) * 2 * 7));
        lib1451_ftdi_expect(adapter, (struct reply){.kind = REPLY_BITS});
        out <<= 7;
        left = 1;
    }
    for (; left > 0; left--, out <<= 1) {
        drive_phase(adapter, low_phase(adapter, out));
        look(adapter, nack_high ? REPLY_BIT_NACK_1 : REPLY_BIT_NACK_0);
        drive_phase(adapter, adapter->levels | IEEE1451_DCLK);
    }
}

/* Clocks the top bits of `out` with nobody's leave. */
static void clock_odd_bits(struct adapter *adapter, unsigned out, unsigned count)
{
    for (; count > 0 && going(adapter); count--, out <<= 1) {
        drive_phase(adapter, low_phase(adapter, out));
        drive_phase(adapter, adapter->levels | IEEE1451_DCLK);
    }
}

static void frame(struct adapter *adapter, const struct ieee1451_step *step)
{
    struct place *place = &adapter->batch.place;
    size_t whole = ieee1451_frame_length(step);
    bool nack_high = false;

    place->phase = IEEE1451_PHASE_FRAME;
    drive_phase(adapter, IEEE1451_NCAP_AT_REST & ~IEEE1451_NIOE);
    await(adapter, false, step->limit_ns, REPLY_PINS);
    for (size_t i = 0; i < whole && going(adapter); i++) {
        place->byte = i + 1;
        place->phase = IEEE1451_PHASE_BITS;
        clock_byte(adapter, ieee1451_frame_byte(step, i), nack_high);
        place->phase = IEEE1451_PHASE_BYTE;
        nack_high = !nack_high;
        await(adapter, nack_high, step->limit_ns, REPLY_BYTE);
    }
    clock_odd_bits(adapter, ieee1451_frame_byte(step, whole), step->odd_bits % 8U);

    place->phase = IEEE1451_PHASE_FRAME_END;
    drive_phase(adapter, IEEE1451_NCAP_AT_REST);
    if (nack_high) {
        hold(adapter, adapter->link.end_of_frame_ns);
        look(adapter, REPLY_STEP_DONE);
    } else {
        await(adapter, true, adapter->link.handshake_ns, REPLY_STEP_DONE);
    }
}

static void trigger(struct adapter *adapter, const struct ieee1451_step *step)
{
    adapter->batch.place.phase = IEEE1451_PHASE_TRIGGER;
    set_pins(adapter, IEEE1451_NCAP_AT_REST & ~IEEE1451_NTRIG, OUTPUTS);
    await(adapter, false, step->limit_ns, REPLY_TRIGGERED);

    adapter->batch.place.phase = IEEE1451_PHASE_TRIGGER_END;
    set_pins(adapter, IEEE1451_NCAP_AT_REST, OUTPUTS);
    await(adapter, true, adapter->link.handshake_ns, REPLY_STEP_DONE);
}

static void queue_step(struct adapter *adapter, size_t index)
{
    const struct ieee1451_step *step = &adapter->batch.steps[index];

    if (step->kind == IEEE1451_STEP_WAIT) {
        adapter->batch.place = (struct place){.step = index};
        adapter->batch.queued = index + 1;
        clock_odd_bits(adapter, 0, step->odd_bits);
        hold(adapter, step->limit_ns);
        look(adapter, REPLY_STEP_DONE);
        return;
    }
    adapter->batch.place = (struct place){.step = index, .phase = IEEE1451_PHASE_IDLE};
    await(adapter, true, adapter->link.handshake_ns, REPLY_PINS);
    adapter->batch.queued = index + 1;
    if (step->kind == IEEE1451_STEP_TRIGGER) {
        trigger(adapter, step);
    } else {
        frame(adapter, step);
    }
}

static void follow_bit_rate(struct adapter *adapter)
{
    uint64_t cycles = half_period(adapter);
    uint32_t divisor = cycles < LARGEST_DIVISOR ? (uint32_t)cycles : LARGEST_DIVISOR;
    const uint8_t command[] = {OP_DIVISOR, (uint8_t)(divisor - 1), (uint8_t)((divisor - 1) >> 8)};

    if (going(adapter) && divisor != adapter->divisor) {
        adapter->divisor = divisor;
        lib1451_ftdi_queue(adapter, command, sizeof command, 0);
    }
}

static void begin(struct adapter *adapter, struct ieee1451_step *steps,
                  struct ieee1451_link_fault *fault)
{
    *fault = (struct ieee1451_link_fault){0};
    adapter->detail[0] = '\0';
    adapter->levels = IEEE1451_NCAP_AT_REST;
    adapter->batch = (struct batch){
        .steps = steps,
        .fault = fault,
        .asked_ns = lib1451_monotonic_ns(),
    };
    if (adapter->usb == NULL) {
        adapter->batch.error = lib1451_ftdi_connect(adapter);
    }
}

static enum ieee1451_error finish(struct adapter *adapter)
{
    adapter->batch.fault->detail = adapter->detail[0] != '\0' ? adapter->detail : NULL;
    return adapter->batch.error;
}

/* Sends no step to a STIM last seen absent, or that may yet acknowledge one that was given up. */
static void await_calm(struct adapter *adapter)
{
    uint64_t at_ns = lib1451_monotonic_ns();

    if (at_ns < adapter->quiet_until_ns) {
        lib1451_ftdi_pause(adapter, adapter->quiet_until_ns - at_ns);
    } else if (adapter->nsdet == IEEE1451_FTDI_NSDET_WIRED && (adapter->seen & IEEE1451_NSDET)) {
        lib1451_ftdi_exchange(adapter);
    }
}

static enum ieee1451_error run(struct ieee1451_link *link, struct ieee1451_step *steps,
                               size_t count, struct ieee1451_link_fault *fault)
{
    struct adapter *adapter = (struct adapter *)link;

    begin(adapter, steps, fault);
    if (going(adapter)) {
        await_calm(adapter);
        follow_bit_rate(adapter);
    }
    for (size_t i = 0; i < count && going(adapter); i++) {
        queue_step(adapter, i);
    }
    lib1451_ftdi_exchange(adapter);
    adapter->lost |= adapter->batch.error == IEEE1451_ERROR_ABSENT;
    return finish(adapter);
}

static enum ieee1451_error sense(struct ieee1451_link *link, bool *service_request,
                                 struct ieee1451_link_fault *fault)
{
    struct adapter *adapter = (struct adapter *)link;

    begin(adapter, NULL, fault);
    lib1451_ftdi_exchange(adapter);
    if (going(adapter) && adapter->lost) {
        adapter->batch.error = IEEE1451_ERROR_ABSENT;
    }
    adapter->lost = false;
    *service_request = going(adapter) && (adapter->seen & IEEE1451_NINT) == 0;
    return finish(adapter);
}

static uint64_t now_ns(struct ieee1451_link *link)
{
    (void)link;
    return lib1451_monotonic_ns();
}

static void close_adapter(struct ieee1451_link *link)
{
    lib1451_ftdi_disconnect((struct adapter *)link);
    free(link);
}

struct ieee1451_link *ieee1451_ftdi_open(const char *serial, char channel,
                                         enum ieee1451_ftdi_nsdet nsdet)
{
    static const struct ieee1451_link_ops ops = {run, sense, now_ns, close_adapter};
    size_t length = serial != NULL ? strlen(serial) : 0;

    if (length >= IEEE1451_FTDI_TEXT_SIZE || (channel != 'A' && channel != 'B')) {
        errno = EINVAL;
        return NULL;
    }
    struct adapter *adapter = calloc(1, sizeof *adapter);
    if (adapter == NULL) {
        return NULL;
    }
    ieee1451_link_init(&adapter->link, &ops);
    if (length > 0) {
        memcpy(adapter->serial, serial, length + 1);
    }
    adapter->channel = (unsigned)(channel - 'A');
    adapter->nsdet = nsdet;
    return &adapter->link;
}
