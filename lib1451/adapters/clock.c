#include "clock.h"

#include <time.h>

#define SECOND_NS UINT64_C(1000000000)

/* A sleep lasts some tens of microseconds too long, so spin through anything shorter. */
#define SHORTEST_SLEEP_NS 60000

uint64_t lib1451_monotonic_ns(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * SECOND_NS + (uint64_t)now.tv_nsec;
}

void lib1451_pause_until(uint64_t end_ns)
{
    struct timespec end = {(time_t)(end_ns / SECOND_NS), (long)(end_ns % SECOND_NS)};

    for (uint64_t at_ns = lib1451_monotonic_ns(); at_ns < end_ns; at_ns = lib1451_monotonic_ns()) {
        if (end_ns - at_ns >= SHORTEST_SLEEP_NS) {
            clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL);
        }
    }
}
