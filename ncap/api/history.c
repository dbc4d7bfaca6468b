/* The history route. */
#include "ncap/api/route.h"

#include "ncap/history/query.h"
#include "support/clock.h"
#include "teds/quantity/quantity.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_POINTS 1000
#define MOST_POINTS 100000

/* Nanoseconds since 1970 reach this far, either way. */
#define FARTHEST_SECONDS INT64_C(9000000000)
#define MICROSECOND_NS 1000

struct asking {
    struct query query;
    struct request *request;
};

/* The fraction of a second that date_parse() leaves out. */
static int64_t fraction_ns(const char *text)
{
    const char *clock = strchr(text, ':');
    const char *digit = clock != NULL ? strchr(clock, '.') : NULL;
    int64_t place = SECOND_NS;
    int64_t sum = 0;

    while (digit != NULL && *++digit >= '0' && *digit <= '9') {
        place /= 10;
        sum += (*digit - '0') * place;
    }
    return sum;
}

static bool read_time(struct request *request, const char *name, int64_t *time_ns)
{
    const char *text = request_query(request, name);
    struct failure failure = {"it is too far from now"};
    double before = 0;
    int64_t seconds = 0;

    if (text == NULL || text[0] == '\0') {
        return true;
    }
    if (text[0] == '-') {
        if (duration_parse(text + 1, &before, &failure) && before < (double)FARTHEST_SECONDS) {
            *time_ns = clock_wall_ns() - (int64_t)seconds_to_ns(before);
            return true;
        }
    } else if (date_parse(text, &seconds, &failure) && llabs(seconds) < FARTHEST_SECONDS) {
        *time_ns = seconds * SECOND_NS + fraction_ns(text);
        return true;
    }
    api_refuse(request, 400, "bad_argument",
               "%s must be an ISO 8601 time, or negative seconds from now: %s", name,
               failure.message);
    return false;
}

static bool read_range(struct request *request, struct query *query)
{
    query->from_ns = INT64_MIN;
    query->to_ns = FARTHEST_SECONDS * SECOND_NS;
    if (!read_time(request, "from", &query->from_ns) || !read_time(request, "to", &query->to_ns)) {
        return false;
    }
    /* Times are given out in microseconds; a sample is inside a range that ends at its time. */
    query->to_ns += MICROSECOND_NS - 1;
    if (query->from_ns > query->to_ns) {
        api_refuse(request, 400, "bad_argument", "from is later than to");
        return false;
    }
    return true;
}

static bool read_form(struct request *request, struct query *query)
{
    const char *points = request_query(request, "points");

    query->points = DEFAULT_POINTS;
    if (points != NULL) {
        bool is_number = points[strspn(points, "0123456789")] == '\0';
        query->points = is_number ? strtoull(points, NULL, 10) : 0;
    }
    if (query->points < 1 || query->points > MOST_POINTS) {
        api_refuse(request, 400, "bad_argument", "points must be from 1 to %d, not '%s'",
                   MOST_POINTS, points);
        return false;
    }
    return request_format(request, &query->as_csv);
}

static bool choose_series(struct request *request, struct query *query)
{
    const struct station *station = find_station(request);
    struct ieee1451_bytes word = request->parts[PART_CHANNEL];

    if (station == NULL) {
        return false;
    }
    if (!station->block.attached) {
        query->series = series_of_link(station);
        query->channel = copy_bytes(word.data, word.size);
        return true;
    }
    const struct ieee1451_parameter *parameter = find_channel(request, station);
    query->series = parameter != NULL ? series_of_channel(parameter) : NULL;
    return parameter != NULL;
}

static void free_asking(struct asking *asking)
{
    series_release(asking->query.series);
    free(asking->query.channel);
    buffer_free(&asking->query.text);
    free(asking);
}

static void query_done(struct query *query)
{
    struct asking *asking = CONTAINER_OF(query, struct asking, query);
    struct request *request = asking->request;

    if (query->outcome == QUERY_DONE) {
        buffer_add(&request->reply, query->text.data, query->text.size);
        api_answer(request, 200, query->as_csv ? CSV_TYPE : JSON_TYPE);
    } else if (query->outcome == QUERY_UNKNOWN) {
        api_refuse(request, 404, "not_found",
                   "the STIM is absent, and history knows no channel '%s' of it", query->channel);
    } else if (query->outcome == QUERY_AMBIGUOUS) {
        api_refuse(request, 409, "ambiguous", "several channels were named '%s'; give a number",
                   query->channel);
    } else {
        api_refuse(request, 500, "history_failed", "history cannot be read: %s",
                   buffer_text(&query->text));
    }
    free_asking(asking);
}

void get_history(struct request *request)
{
    struct history *history = request->host->history;

    if (history == NULL) {
        api_refuse(request, 404, "no_history",
                   "this server keeps no history; start it with --state DIR");
        return;
    }
    struct asking *asking = allocate(1, sizeof *asking);
    struct query *query = &asking->query;
    asking->request = request;
    query->done = query_done;
    if (!read_range(request, query) || !read_form(request, query) ||
        !choose_series(request, query)) {
        free_asking(asking);
    } else if (!history_ask(history, query)) {
        free_asking(asking);
        api_refuse(request, 503, "busy", "too many queries of history are waiting");
    }
}
