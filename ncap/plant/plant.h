/*
 * Several sites that run in one process, for tests. Each has a fresh state folder, and no HTTP
 * listener, history or broker. A <peer> or <plc> that points at another of them is joined to it.
 *
 * If all of it is simulated the clock is virtual. That clock is the whole process's, so there is
 * one plant at a time.
 */
#ifndef NCAP_PLANT_PLANT_H
#define NCAP_PLANT_PLANT_H

#include "ncap/host/host.h"

#define PLANT_MAX_SITES 64

/* Neither text is copied. */
struct plant_site {
    const char *name;
    const char *path;
};

struct plant;

/* Returns once the links have been looked at, and peers and PLCs have had time to connect. */
struct plant *plant_open(const struct plant_site *sites, size_t count, bool force_real_time,
                         struct failure *failure);

/* Stops the sites as `ncap serve` would, with safe values. */
void plant_close(struct plant *plant);

bool plant_is_virtual(const struct plant *plant);
uint64_t plant_now_ns(const struct plant *plant);

/*
 * Runs the next moment at which anything happens, or else moves on to `until_ns`. On the virtual
 * clock all that follows from that moment is done too; false if that never ends.
 */
bool plant_step(struct plant *plant, uint64_t until_ns);

/* NULL while the site is killed. */
struct host *plant_host(const struct plant *plant, size_t index);

/* To the other sites, and to its own log, it is a crash. */
void plant_kill(struct plant *plant, size_t index);
bool plant_start(struct plant *plant, size_t index, struct failure *failure);

#endif
