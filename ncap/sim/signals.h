/* The world that a simulated STIM senses and acts on. */
#ifndef NCAP_SIM_SIGNALS_H
#define NCAP_SIM_SIGNALS_H

#include "teds/description/description.h"
#include "teds/layout/layout.h"

struct signals;

/* Both arguments must outlive the result. */
struct signals *signals_new(const struct description *description,
                            const struct stim_layout *layout);
void signals_free(struct signals *signals);

void signals_set_constant(struct signals *signals, uint8_t channel, double level, bool raw);

/* From any thread: a finite, physical constant, which the next sample takes up. */
void signals_post_constant(struct signals *signals, uint8_t channel, double level);

/* Fills in what the channel's converter gives at that time: a value, or a series. */
void signals_sample(struct signals *signals, uint8_t channel, int64_t time_ns, uint8_t *data);

void signals_apply(struct signals *signals, uint8_t channel, const uint8_t *data);
uint64_t signals_applied_count(const struct signals *signals, uint8_t channel);
double signals_applied_raw(const struct signals *signals, uint8_t channel, size_t index);

#endif
