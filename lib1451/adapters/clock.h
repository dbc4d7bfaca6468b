/* Real time, for the adapters. */
#ifndef LIB1451_ADAPTERS_CLOCK_H
#define LIB1451_ADAPTERS_CLOCK_H

#include <stdint.h>

uint64_t lib1451_monotonic_ns(void);

/* Sleeps, or spins through a pause too short for that. */
void lib1451_pause_until(uint64_t end_ns);

#endif
