#include <lib1451/pins.h>

#define HALF_SECOND_NS UINT32_C(500000000)

/* How often a long wait, and a long frame, ask whether the host wants to stop. */
#define CANCEL_CHECK_NS UINT32_C(20000000)
#define CANCEL_CHECK_BYTES 64U

/* What a wait is for. The first two are NACK's bit. */
enum goal {
    NACK_LOW = 0,
    NACK_HIGH = IEEE1451_NACK,
    TIME_TO_PASS
};

static struct ieee1451_master *master_of(struct ieee1451_link *link)
{
    return (struct ieee1451_master *)link;
}

static uint64_t now_ns(struct ieee1451_link *link)
{
    struct ieee1451_pins *pins = master_of(link)->pins;

    return pins->ops->now_ns(pins);
}

static bool cancelled(const struct ieee1451_master *master)
{
    const struct ieee1451_link_host *host = &master->link.host;

    return host->cancelled != NULL && host->cancelled(host->context);
}

static void drive(struct ieee1451_master *master, uint8_t levels, uint32_t hold_ns)
{
    master->levels = levels;
    master->seen = master->pins->ops->drive(master->pins, levels, hold_ns);
}

static void look_again(struct ieee1451_master *master, uint32_t most_ns)
{
    struct ieee1451_pins *pins = master->pins;

    if (pins->ops->wait != NULL && most_ns > 0) {
        master->seen = pins->ops->wait(pins, master->levels, master->seen, most_ns);
    } else {
        drive(master, master->levels, 0);
    }
}

static bool absent(const struct ieee1451_master *master)
{
    return (master->seen & IEEE1451_NSDET) != 0;
}

static bool wait_is_over(const struct ieee1451_master *master, enum goal goal)
{
    return absent(master) || (master->seen & IEEE1451_NACK) == (int)goal;
}

/* The last look comes after the deadline, so that a host that was held up blames no STIM. */
static enum ieee1451_error keep_looking(struct ieee1451_master *master, enum goal goal,
                                        uint64_t limit_ns)
{
    uint64_t start_ns = now_ns(&master->link);
    uint64_t waited_ns = 0;
    uint64_t asked_ns = 0;

    for (;;) {
        uint64_t left_ns = waited_ns < limit_ns ? limit_ns - waited_ns : 0;

        look_again(master, left_ns < CANCEL_CHECK_NS ? (uint32_t)left_ns : CANCEL_CHECK_NS);
        if (wait_is_over(master, goal)) {
            return IEEE1451_OK;
        }
        if (left_ns == 0) {
            return IEEE1451_ERROR_TIMEOUT;
        }
        waited_ns = now_ns(&master->link) - start_ns;
        if (goal == TIME_TO_PASS && waited_ns >= limit_ns) {
            return IEEE1451_OK;
        }
        if (waited_ns - asked_ns >= CANCEL_CHECK_NS) {
            asked_ns = waited_ns;
            if (cancelled(master)) {
                return IEEE1451_ERROR_CANCELLED;
            }
        }
    }
}

static enum ieee1451_error await(struct ieee1451_master *master, enum goal goal, uint64_t limit_ns,
                                 struct ieee1451_link_fault *fault)
{
    enum ieee1451_error error = IEEE1451_OK;

    if (!wait_is_over(master, goal)) {
        error = keep_looking(master, goal, limit_ns);
    }
    if (error == IEEE1451_ERROR_TIMEOUT) {
        fault->waited_ns = limit_ns;
    }
    return absent(master) ? IEEE1451_ERROR_ABSENT : error;
}

static enum ieee1451_error let_pass(struct ieee1451_master *master, uint64_t length_ns,
                                    struct ieee1451_link_fault *fault)
{
    if (length_ns == 0) {
        return absent(master) ? IEEE1451_ERROR_ABSENT : IEEE1451_OK;
    }
    return await(master, TIME_TO_PASS, length_ns, fault);
}

static enum ieee1451_error trigger(struct ieee1451_master *master, struct ieee1451_step *step,
                                   struct ieee1451_link_fault *fault)
{
    const struct ieee1451_link_host *host = &master->link.host;

    fault->phase = IEEE1451_PHASE_TRIGGER;
    drive(master, IEEE1451_NCAP_AT_REST & ~IEEE1451_NTRIG, 0);
    enum ieee1451_error error = await(master, NACK_LOW, step->limit_ns, fault);
    if (error != IEEE1451_OK) {
        return error;
    }
    step->time_ns = host->time_ns != NULL ? host->time_ns(host->context) : 0;

    fault->phase = IEEE1451_PHASE_TRIGGER_END;
    drive(master, IEEE1451_NCAP_AT_REST, 0);
    return await(master, NACK_HIGH, master->link.handshake_ns, fault);
}

/* Clocks `out` to the STIM, and leaves in `edges` what its lines were after each edge. */
static void clock_byte(struct ieee1451_master *master, unsigned out,
                       uint8_t edges[IEEE1451_EDGES_PER_BYTE])
{
    struct ieee1451_pins *pins = master->pins;

    for (unsigned i = 0; i < IEEE1451_EDGES_PER_BYTE; i += 2, out <<= 1) {
        edges[i] = (out & 0x80U) != 0 ? IEEE1451_NTRIG | IEEE1451_DIN : IEEE1451_NTRIG;
        edges[i + 1] = edges[i] | IEEE1451_DCLK;
    }
    master->levels = edges[IEEE1451_EDGES_PER_BYTE - 1];
    if (pins->ops->burst != NULL) {
        pins->ops->burst(pins, edges, master->half_period_ns);
    } else {
        for (unsigned i = 0; i < IEEE1451_EDGES_PER_BYTE; i++) {
            edges[i] = pins->ops->drive(pins, edges[i], master->half_period_ns);
        }
    }
    master->seen = edges[IEEE1451_EDGES_PER_BYTE - 1];
}

/* Replaces `*byte` with the one received. Gives the STIM's lines that moved before its end. */
static unsigned shift_by_edges(struct ieee1451_master *master, uint8_t *byte)
{
    uint8_t edges[IEEE1451_EDGES_PER_BYTE];
    unsigned before = master->seen;
    unsigned after_rise = before;
    unsigned moved = 0;
    unsigned in = 0;

    clock_byte(master, *byte, edges);
    /* DOUT counts just ahead of each rising edge. NACK may only move after the last one. */
    for (unsigned i = 0; i < IEEE1451_EDGES_PER_BYTE; i += 2) {
        in = in << 1 | ((edges[i] & IEEE1451_DOUT) != 0);
        moved |= (after_rise ^ before) | (edges[i] ^ before);
        after_rise = edges[i + 1];
    }
    *byte = (uint8_t)in;
    return moved;
}

/* Sends `*byte`, replaces it with the one received, and waits for NACK to toggle. */
static enum ieee1451_error exchange_byte(struct ieee1451_master *master, uint8_t *byte,
                                         uint64_t limit_ns, struct ieee1451_link_fault *fault)
{
    struct ieee1451_pins *pins = master->pins;
    unsigned before = master->seen;
    unsigned moved = 0;

    if (pins->ops->shift != NULL) {
        master->seen = pins->ops->shift(pins, byte, master->half_period_ns);
    } else {
        moved = shift_by_edges(master, byte);
    }
    fault->byte++;

    fault->phase = IEEE1451_PHASE_BITS;
    if ((moved & IEEE1451_NSDET) != 0) {
        return IEEE1451_ERROR_ABSENT;
    }
    if ((moved & IEEE1451_NACK) != 0) {
        return IEEE1451_ERROR_LINK;
    }
    fault->phase = IEEE1451_PHASE_BYTE;
    return await(master, (before & IEEE1451_NACK) != 0 ? NACK_LOW : NACK_HIGH, limit_ns, fault);
}

static enum ieee1451_error end_frame(struct ieee1451_master *master,
                                     struct ieee1451_link_fault *fault)
{
    bool acknowledged = (master->seen & IEEE1451_NACK) == 0;

    fault->phase = IEEE1451_PHASE_FRAME_END;
    drive(master, IEEE1451_NCAP_AT_REST, master->half_period_ns);
    if (acknowledged) {
        return await(master, NACK_HIGH, master->link.handshake_ns, fault);
    }
    return let_pass(master, master->link.end_of_frame_ns, fault);
}

/* Clocks the top bits of `out` with nobody's leave. */
static void clock_odd_bits(struct ieee1451_master *master, unsigned out, unsigned count)
{
    unsigned others = master->levels & (IEEE1451_NIOE | IEEE1451_NTRIG);

    for (; count > 0; count--, out <<= 1) {
        unsigned levels = (out & 0x80U) != 0 ? others | IEEE1451_DIN : others;
        drive(master, (uint8_t)levels, master->half_period_ns);
        drive(master, (uint8_t)(levels | IEEE1451_DCLK), master->half_period_ns);
    }
}

static enum ieee1451_error frame(struct ieee1451_master *master, const struct ieee1451_step *step,
                                 struct ieee1451_link_fault *fault)
{
    size_t whole = ieee1451_frame_length(step);

    fault->phase = IEEE1451_PHASE_FRAME;
    drive(master, IEEE1451_NCAP_AT_REST & ~IEEE1451_NIOE, master->half_period_ns);
    enum ieee1451_error error = await(master, NACK_LOW, step->limit_ns, fault);

    for (size_t i = 0; error == IEEE1451_OK && i < whole; i++) {
        uint8_t byte = ieee1451_frame_byte(step, i);

        if (i > 0 && i % CANCEL_CHECK_BYTES == 0 && cancelled(master)) {
            return IEEE1451_ERROR_CANCELLED;
        }
        error = exchange_byte(master, &byte, step->limit_ns, fault);
        if (step->kind == IEEE1451_STEP_READ && i >= IEEE1451_FRAME_HEAD && error == IEEE1451_OK) {
            step->in[i - IEEE1451_FRAME_HEAD] = byte;
        }
    }
    if (error != IEEE1451_OK) {
        return error;
    }
    clock_odd_bits(master, ieee1451_frame_byte(step, whole), step->odd_bits % 8U);
    return end_frame(master, fault);
}

static enum ieee1451_error run_step(struct ieee1451_master *master, struct ieee1451_step *step,
                                    struct ieee1451_link_fault *fault)
{
    fault->byte = 0;
    if (step->kind == IEEE1451_STEP_WAIT) {
        fault->phase = IEEE1451_PHASE_NONE;
        fault->started++;
        if (step->odd_bits > 0) {
            clock_odd_bits(master, 0, step->odd_bits);
        }
        return let_pass(master, step->limit_ns, fault);
    }

    fault->phase = IEEE1451_PHASE_IDLE;
    enum ieee1451_error error = await(master, NACK_HIGH, master->link.handshake_ns, fault);
    if (error != IEEE1451_OK) {
        return error;
    }
    fault->started++;
    return step->kind == IEEE1451_STEP_TRIGGER ? trigger(master, step, fault)
                                               : frame(master, step, fault);
}

/* Takes a first look at the lines. */
static enum ieee1451_error begin(struct ieee1451_master *master, struct ieee1451_link_fault *fault)
{
    struct ieee1451_pins *pins = master->pins;

    *fault = (struct ieee1451_link_fault){0};
    pins->error = IEEE1451_OK;
    pins->detail = NULL;
    if (pins->ops->begin != NULL) {
        pins->ops->begin(pins);
    }
    drive(master, IEEE1451_NCAP_AT_REST, 0);
    return absent(master) ? IEEE1451_ERROR_ABSENT : IEEE1451_OK;
}

/* Why NSDET read high. */
static enum ieee1451_error absence(const struct ieee1451_pins *pins,
                                   struct ieee1451_link_fault *fault)
{
    fault->detail = pins->detail;
    return pins->error != IEEE1451_OK ? pins->error : IEEE1451_ERROR_ABSENT;
}

/* Puts the lines to rest, and notes how long the STIM may take to see that. */
static void withdraw(struct ieee1451_master *master, enum ieee1451_error error)
{
    struct ieee1451_link *link = &master->link;
    uint64_t quiet_ns = error == IEEE1451_ERROR_ABSENT ? link->end_of_frame_ns : link->handshake_ns;

    if (master->levels == IEEE1451_NCAP_AT_REST) {
        return;
    }
    drive(master, IEEE1451_NCAP_AT_REST, 0);
    uint64_t at_ns = now_ns(link);
    master->quiet_until_ns = quiet_ns < UINT64_MAX - at_ns ? at_ns + quiet_ns : UINT64_MAX;
}

static enum ieee1451_error outwait_late_acknowledge(struct ieee1451_master *master,
                                                    struct ieee1451_link_fault *fault)
{
    uint64_t at_ns = now_ns(&master->link);
    uint64_t left_ns = at_ns < master->quiet_until_ns ? master->quiet_until_ns - at_ns : 0;
    enum ieee1451_error error = let_pass(master, left_ns, fault);

    if (error == IEEE1451_OK) {
        master->quiet_until_ns = 0;
    }
    return error;
}

/* A small processor divides slowly, so only do it when the rate changes. */
static void follow_bit_rate(struct ieee1451_master *master)
{
    uint32_t rate = master->link.bit_rate > 0 ? master->link.bit_rate : IEEE1451_SLOW_BIT_RATE;

    if (rate != master->bit_rate) {
        master->bit_rate = rate;
        master->half_period_ns = (HALF_SECOND_NS - 1) / rate + 1;
    }
}

static enum ieee1451_error run(struct ieee1451_link *link, struct ieee1451_step *steps,
                               size_t count, struct ieee1451_link_fault *fault)
{
    struct ieee1451_master *master = master_of(link);
    enum ieee1451_error error = begin(master, fault);

    follow_bit_rate(master);
    if (error == IEEE1451_OK && master->quiet_until_ns != 0) {
        error = outwait_late_acknowledge(master, fault);
    }
    while (error == IEEE1451_OK && fault->done < count) {
        error = run_step(master, &steps[fault->done], fault);
        if (error == IEEE1451_OK) {
            fault->done++;
        }
    }
    withdraw(master, error);
    if (error == IEEE1451_ERROR_ABSENT || absent(master)) {
        master->lost = true;
    }
    return error == IEEE1451_ERROR_ABSENT ? absence(master->pins, fault) : error;
}

static enum ieee1451_error sense(struct ieee1451_link *link, bool *service_request,
                                 struct ieee1451_link_fault *fault)
{
    struct ieee1451_master *master = master_of(link);
    bool present = begin(master, fault) == IEEE1451_OK && !master->lost;

    master->lost = false;
    *service_request = present && (master->seen & IEEE1451_NINT) == 0;
    return present ? IEEE1451_OK : absence(master->pins, fault);
}

static void close_pins(struct ieee1451_link *link)
{
    struct ieee1451_pins *pins = master_of(link)->pins;

    if (pins->ops->close != NULL) {
        pins->ops->close(pins);
    }
}

void ieee1451_master_init(struct ieee1451_master *master, struct ieee1451_pins *pins)
{
    static const struct ieee1451_link_ops ops = {
        .run = run,
        .sense = sense,
        .now_ns = now_ns,
        .close = close_pins,
    };

    *master = (struct ieee1451_master){.pins = pins, .levels = IEEE1451_NCAP_AT_REST};
    ieee1451_link_init(&master->link, &ops);
}
