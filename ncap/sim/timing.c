#include "ncap/sim/timing.h"

#include "support/memory.h"

#include <float.h>
#include <inttypes.h>

/* Short enough that no sum of times overflows. */
#define LONGEST_SECONDS 1e7

uint64_t timing_ns(double seconds)
{
    if (!(seconds > 0)) {
        return 0;
    }
    /* 150 ms is a little more as a float32. An NCAP that waits just 150 ms is right. */
    return (uint64_t)((seconds < LONGEST_SECONDS ? seconds : LONGEST_SECONDS) *
                          (1 - (double)FLT_EPSILON) * 1e9 +
                      0.5);
}

static struct channel_timing channel_timing(const struct ieee1451_teds2_channel *teds)
{
    bool written = teds->type == IEEE1451_ACTUATOR || teds->type == IEEE1451_GENERAL_TRANSDUCER;
    /* These acknowledge by their own clock, however early the trigger came. */
    bool self_timed = teds->type == IEEE1451_EVENT_SENSOR ||
                      teds->type == IEEE1451_SEQUENCE_SENSOR ||
                      teds->type == IEEE1451_BUFFERED_SEQUENCE_SENSOR;

    return (struct channel_timing){
        .update_ns = self_timed ? 0 : timing_ns(teds->update),
        .length_ns[RULE_WARM_UP] = timing_ns(teds->warm_up),
        .length_ns[RULE_WRITE_SETUP] = written ? timing_ns(teds->write_setup) : 0,
        .length_ns[RULE_READ_SETUP] = timing_ns(teds->read_setup),
        .length_ns[RULE_SAMPLING_PERIOD] = self_timed ? 0 : timing_ns(teds->sampling_period),
    };
}

struct timing *timing_new(const struct stim_layout *layout)
{
    const struct ieee1451_teds2_meta *meta = &layout->meta;
    size_t count = meta->channel_count;
    struct timing *timing = allocate(1, sizeof *timing + (count + 1) * sizeof timing->channels[0]);
    struct channel_timing *global = &timing->channels[IEEE1451_GLOBAL];

    timing->count = count;
    timing->handshake_ns = timing_ns(meta->handshake);
    timing->teds_hold_off_ns = timing_ns(meta->teds_hold_off);
    timing->operational_hold_off_ns = timing_ns(meta->operational_hold_off);
    timing->max_rate = meta->max_data_rate > 0 ? meta->max_data_rate : IEEE1451_SLOW_BIT_RATE;
    global->length_ns[RULE_WARM_UP] = timing_ns(meta->warm_up);
    global->length_ns[RULE_WRITE_SETUP] = timing_ns(meta->write_setup);
    global->length_ns[RULE_READ_SETUP] = timing_ns(meta->read_setup);
    for (size_t number = 1; number <= count; number++) {
        timing->channels[number] = channel_timing(&layout->channels[number - 1]);
        if (timing->channels[number].update_ns > global->update_ns) {
            global->update_ns = timing->channels[number].update_ns;
        }
    }
    return timing;
}

void timing_power_up(struct timing *timing, uint64_t now_ns)
{
    for (size_t number = 0; number <= timing->count; number++) {
        for (size_t rule = 0; rule < TIMING_RULES; rule++) {
            timing->channels[number].until_ns[rule] = 0;
        }
    }
    timing_start(timing, RULE_WARM_UP, IEEE1451_GLOBAL, now_ns);
    timing->meta_read = false;
    timing->least_period_ns = 1000000000 / IEEE1451_SLOW_BIT_RATE;
}

void timing_meta_read(struct timing *timing)
{
    timing->meta_read = true;
    timing->least_period_ns = 1000000000 / timing->max_rate;
}

static size_t last_covered(const struct timing *timing, unsigned channel)
{
    return channel == IEEE1451_GLOBAL || channel > timing->count ? timing->count : channel;
}

void timing_start(struct timing *timing, enum timing_rule rule, unsigned channel, uint64_t now_ns)
{
    for (size_t number = channel; number <= last_covered(timing, channel); number++) {
        struct channel_timing *times = &timing->channels[number];

        times->until_ns[rule] = times->length_ns[rule] > 0 ? now_ns + times->length_ns[rule] : 0;
    }
}

bool timing_allows(struct timing *timing, enum timing_rule rule, unsigned channel, uint64_t now_ns,
                   const char *action)
{
    static const char *const names[TIMING_RULES] = {"warm-up time", "write set-up time",
                                                    "read set-up time", "sampling period"};

    for (size_t number = channel; number <= last_covered(timing, channel); number++) {
        const struct channel_timing *times = &timing->channels[number];

        if (now_ns < times->until_ns[rule]) {
            return fail(&timing->violation,
                        "channel %zu was %s %.6g us before the end of its %s of %.6g us", number,
                        action, (double)(times->until_ns[rule] - now_ns) / 1e3, names[rule],
                        (double)times->length_ns[rule] / 1e3);
        }
    }
    return true;
}

bool timing_allows_period(struct timing *timing, uint64_t period_ns)
{
    if (period_ns >= timing->least_period_ns) {
        return true;
    }
    return fail(&timing->violation,
                "DCLK had a period of %" PRIu64 " ns, but the data rate is at most %" PRIu32
                " bit/s%s",
                period_ns, timing->meta_read ? timing->max_rate : IEEE1451_SLOW_BIT_RATE,
                timing->meta_read ? "" : " until the Meta-TEDS has been read");
}
