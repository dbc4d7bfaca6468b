/* The times in a STIM's TEDS, and whether an NCAP keeps to them. All times are the wire's. */
#ifndef NCAP_SIM_TIMING_H
#define NCAP_SIM_TIMING_H

#include "teds/layout/layout.h"

enum timing_rule {
    RULE_WARM_UP,
    RULE_WRITE_SETUP,
    RULE_READ_SETUP,
    RULE_SAMPLING_PERIOD,
    TIMING_RULES
};

struct channel_timing {
    uint64_t update_ns;
    uint64_t length_ns[TIMING_RULES];
    uint64_t until_ns[TIMING_RULES];
};

struct timing {
    uint64_t handshake_ns;
    uint64_t teds_hold_off_ns;
    uint64_t operational_hold_off_ns;
    uint32_t max_rate;
    bool meta_read;
    uint32_t least_period_ns; /* of DCLK, at present */
    struct failure violation;
    size_t count;
    struct channel_timing channels[]; /* by number; 0 has the Meta-TEDS's times */
};

/* 0 for a time that does not apply. */
uint64_t timing_ns(double seconds);

/* Release it with free(). */
struct timing *timing_new(const struct stim_layout *layout);

void timing_power_up(struct timing *timing, uint64_t now_ns);
void timing_meta_read(struct timing *timing);

/* The rule's time begins to run. Here and below, channel 0 covers all. */
void timing_start(struct timing *timing, enum timing_rule rule, unsigned channel, uint64_t now_ns);

/* These two explain a false result in `violation`. `action` is "triggered", "read" or "written". */
bool timing_allows(struct timing *timing, enum timing_rule rule, unsigned channel, uint64_t now_ns,
                   const char *action);
bool timing_allows_period(struct timing *timing, uint64_t period_ns);

#endif
