#include "support/clock.h"

#include <time.h>

#define DAY_NS (86400 * SECOND_NS)

static int64_t read_clock(clockid_t clock)
{
    struct timespec now = {0};

    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * SECOND_NS + now.tv_nsec;
}

/* 0 while the clocks are real. */
static _Atomic uint64_t virtual_ns;
static _Atomic int64_t virtual_wall_offset_ns;

uint64_t clock_steady_ns(void)
{
    uint64_t now_ns = virtual_ns;

    return now_ns != 0 ? now_ns : (uint64_t)read_clock(CLOCK_MONOTONIC);
}

int64_t clock_wall_ns(void)
{
    uint64_t now_ns = virtual_ns;

    return now_ns != 0 ? (int64_t)now_ns + virtual_wall_offset_ns : read_clock(CLOCK_REALTIME);
}

void clock_set_virtual(uint64_t steady_ns)
{
    if (virtual_ns == 0) {
        /* Simulated waves follow the wall clock, so every run starts at the same time of day. */
        int64_t midnight_ns = read_clock(CLOCK_REALTIME) / DAY_NS * DAY_NS;
        virtual_wall_offset_ns = midnight_ns - (int64_t)steady_ns;
    }
    virtual_ns = steady_ns;
}

void clock_set_real(void)
{
    virtual_ns = 0;
}

bool clock_is_virtual(void)
{
    return virtual_ns != 0;
}

void clock_format(struct buffer *out, int64_t wall_ns)
{
    /* Samples come many to a second, and the calendar is the costly part. */
    static _Thread_local time_t known_second;
    static _Thread_local char known_text[32];
    int64_t within_ns = (wall_ns % SECOND_NS + SECOND_NS) % SECOND_NS;
    time_t second = (time_t)(wall_ns / SECOND_NS - (wall_ns % SECOND_NS < 0));

    if (second != known_second || known_text[0] == '\0') {
        struct tm calendar;
        strftime(known_text, sizeof known_text, "%Y-%m-%dT%H:%M:%S.", gmtime_r(&second, &calendar));
        known_second = second;
    }
    buffer_add_text(out, known_text);

    char *digits = buffer_extend(out, 6);
    int64_t microseconds = within_ns / 1000;
    for (int place = 5; place >= 0; place--) {
        digits[place] = (char)('0' + microseconds % 10);
        microseconds /= 10;
    }
    buffer_add_byte(out, 'Z');
}

uint64_t seconds_to_ns(double seconds)
{
    const double most = 9e18;
    double nanoseconds = seconds * 1e9 + 0.5;

    return (uint64_t)(nanoseconds < most ? nanoseconds : most);
}
