/* The clocks, and times as text. */
#ifndef SUPPORT_CLOCK_H
#define SUPPORT_CLOCK_H

#include "support/buffer.h"

#define SECOND_NS INT64_C(1000000000)
#define MILLISECOND_NS INT64_C(1000000)

/* Never goes back. */
uint64_t clock_steady_ns(void);

/* Since 1970, UTC. */
int64_t clock_wall_ns(void);

/* For tests: stops both clocks, and sets or advances the steady one; the wall clock keeps step. */
void clock_set_virtual(uint64_t steady_ns);
void clock_set_real(void);
bool clock_is_virtual(void);

/* Adds "2026-12-20T10:00:00.000000Z". */
void clock_format(struct buffer *out, int64_t wall_ns);

/* Saturates at about 290 years. `seconds` is not negative. */
uint64_t seconds_to_ns(double seconds);

#endif
