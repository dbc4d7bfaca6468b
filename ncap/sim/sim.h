/*
 * The sim: link: the C STIM core on a simulated wire, set up from a description.
 *
 * The wire has its own time. Bits and waits advance it at no real cost, and what the link host's
 * clock (or, without one, the system's) shows to have passed between batches is added. A batch that
 * breaks a timing rule of the TEDS fails with IEEE1451_ERROR_LINK and says why in fault.detail.
 *
 * Unless it says otherwise, call everything here between batches, from the link's thread. Channels
 * must exist.
 */
#ifndef NCAP_SIM_SIM_H
#define NCAP_SIM_SIM_H

#include "support/failure.h"

#include <lib1451/pins.h>
#include <lib1451/units.h>

struct sim;

/* `operand` is FILE.xml or FILE.xml?feed=bytes. Closing the master's link frees everything. */
struct ieee1451_master *sim_open(const char *operand, struct failure *failure);

/* NULL for a link of another kind. */
struct sim *sim_of(struct ieee1451_link *link);

/* Replaces a sensor's signal by a constant: an SI value, or a raw number. */
void sim_set_value(struct sim *sim, uint8_t channel, double value);
void sim_set_raw(struct sim *sim, uint8_t channel, double raw);

/* An event sensor's event happens, or a sequence sensor has its next set, now. */
void sim_fire(struct sim *sim, uint8_t channel);

/* How often a trigger has applied a value to an actuator. */
uint64_t sim_applied_count(const struct sim *sim, uint8_t channel);

/* The raw number last applied, 0 before the first. `index` is 0, or counts along a series. */
double sim_applied_raw(const struct sim *sim, uint8_t channel, size_t index);

/* Plugging in powers the STIM up afresh, with the TEDS that were written to it. */
void sim_set_plugged(struct sim *sim, bool plugged);

/* A stuck STIM is present, but acts on nothing and acknowledges nothing. */
void sim_set_stuck(struct sim *sim, bool stuck);

/* As the firmware's ieee1451_stim_set_status() and ieee1451_stim_set_auxiliary(). */
void sim_set_status(struct sim *sim, uint8_t channel, uint16_t bits, bool present);
void sim_set_auxiliary(struct sim *sim, uint8_t channel, uint16_t bits, bool present);

/* The rest may be called at any time, from any one thread. */

/* As sim_set_value(), from the next sample on. The value is finite. */
void sim_post_value(struct sim *sim, uint8_t channel, double value);

/* As sim_set_plugged(), from the next batch on. Even the shortest absence is noticed. */
void sim_post_plugged(struct sim *sim, bool plugged);

unsigned sim_channel_count(const struct sim *sim);

/* False unless the channel is a sensor that has values. The name lasts as long as the link. */
bool sim_describe_sensor(const struct sim *sim, uint8_t channel, struct ieee1451_bytes *name,
                         struct ieee1451_units *units);

#endif
