#include "teds/quantity/scan.h"

#include "support/memory.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#define SECONDS_IN_A_DAY 86400

static const char *const day_formats[] = {
    "%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d %b %Y", "%d-%b-%Y", "%b %d, %Y", "%b %d %Y",
    "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%m.%d.%Y", "%d-%m-%Y", "%m-%d-%Y",
};

static const char *const time_formats[] = {"%H:%M:%S", "%H:%M", "%I:%M:%S %p", "%I:%M %p"};

static bool read_zone(const char *text, long *offset)
{
    struct tm zone = {0};

    text += strspn(text, " ");
    if (*text != '\0' && strcmp(text, "UTC") != 0) {
        const char *rest = strptime_l(text, "%z", &zone, scan_locale());
        if (rest == NULL || *rest != '\0') {
            return false;
        }
    }
    *offset = zone.tm_gmtoff;
    return true;
}

/* What follows the day, as seconds after its midnight in UTC. */
static bool read_time(const char *text, long *seconds)
{
    *seconds = 0;
    if (*text != 'T' && *text != ' ') {
        return *text == '\0';
    }
    for (size_t i = 0; i < COUNT_OF(time_formats); i++) {
        struct tm clock = {0};
        const char *rest = strptime_l(text + 1, time_formats[i], &clock, scan_locale());
        long offset;

        if (rest != NULL && *rest == '.') {
            rest += 1 + strspn(rest + 1, "0123456789");
        }
        if (rest != NULL && read_zone(rest, &offset)) {
            *seconds = (clock.tm_hour * 60L + clock.tm_min) * 60 + clock.tm_sec - offset;
            return true;
        }
    }
    return false;
}

static bool read_as(const char *text, const char *format, int64_t *seconds)
{
    struct tm day = {0};
    const char *rest = strptime_l(text, format, &day, scan_locale());
    long time_of_day;

    /* A year of two digits leaves the order of the fields open. */
    if (rest == NULL || day.tm_year < 0 || !read_time(rest, &time_of_day)) {
        return false;
    }
    int day_of_month = day.tm_mday;
    *seconds = (int64_t)timegm(&day) + time_of_day;
    return day.tm_mday == day_of_month; /* timegm() would make March of 30 February */
}

static bool read_plain(const char *text, int64_t *seconds, struct failure *failure)
{
    bool found = false;

    for (size_t i = 0; i < COUNT_OF(day_formats); i++) {
        int64_t reading;

        if (!read_as(text, day_formats[i], &reading)) {
            continue;
        }
        if (found && reading != *seconds) {
            char one[DATE_SIZE];
            char other[DATE_SIZE];
            date_format(*seconds, one);
            date_format(reading, other);
            return fail(failure,
                        "\"%.60s\" is ambiguous, as day or month may come first; "
                        "write %s or %s",
                        text, one, other);
        }
        *seconds = reading;
        found = true;
    }
    return found || fail(failure,
                         "\"%.60s\" is not a date; write one like 2026-01-15 or "
                         "2026-01-15T10:30:00Z",
                         text);
}

bool date_parse(const char *text, int64_t *seconds, struct failure *failure)
{
    char *plain = scan_plain_copy(text);
    bool ok = read_plain(plain, seconds, failure);

    free(plain);
    return ok;
}

void date_format(int64_t seconds, char text[DATE_SIZE])
{
    time_t moment = (time_t)seconds;
    struct tm fields = {0};

    gmtime_r(&moment, &fields);
    strftime(text, DATE_SIZE, seconds % SECONDS_IN_A_DAY == 0 ? "%F" : "%FT%TZ", &fields);
}
