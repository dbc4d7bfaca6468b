/* The simulated STIM's firmware: the core, with signals for transducers and the heap for flash. */
#ifndef NCAP_SIM_DEVICE_H
#define NCAP_SIM_DEVICE_H

#include "ncap/sim/signals.h"
#include "support/buffer.h"

#define NEVER UINT64_MAX

/* The own clock of an event or sequence sensor, in the wire's time. */
struct ticker {
    uint8_t channel;
    uint64_t period_ns;
    uint64_t next_ns;
};

struct device {
    struct ieee1451_stim core;
    int64_t host_ns;       /* the time for signals */
    uint64_t next_tick_ns; /* the earliest of the tickers', or NEVER */
    struct signals *signals;
    struct stim_layout layout;
    struct ieee1451_stim_port port;
    struct ieee1451_stim_registers *registers;
    uint8_t *data;
    uint8_t *next_set;
    struct ticker *tickers;
    size_t ticker_count;
    struct buffer staged;
    struct buffer *stored; /* for each TEDS of the layout */
    struct description description;
};

/* The device must start zeroed, and stay where it is. After a failure there is nothing to free. */
bool device_load(struct device *device, const char *path, struct failure *failure);
void device_free(struct device *device);

void device_power_up(struct device *device, uint64_t now_ns);

/* An event happens, or a set is complete. */
void device_fire(struct device *device, uint8_t channel);

/* Fires whatever has come due. */
void device_tick(struct device *device, uint64_t now_ns);

/* The next tick of a channel that a trigger covers, and that has not ticked since; or NEVER. */
uint64_t device_awaited_tick(const struct device *device, unsigned channel, uint64_t trigger_ns);

#endif
