/* Microseconds, from TIMER0. */
#ifndef MICROBIT_CLOCK_H
#define MICROBIT_CLOCK_H

#include <stdint.h>

void clock_init(void);

/* Wraps after 71 minutes, so use differences. */
uint32_t clock_us(void);

/* Spins for at least that long. */
void clock_wait_us(uint32_t us);

#endif
