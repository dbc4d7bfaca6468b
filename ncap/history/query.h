/* A question to history, and its answer. */
#ifndef NCAP_HISTORY_QUERY_H
#define NCAP_HISTORY_QUERY_H

#include "ncap/history/series.h"

#include <sqlite3.h>

enum query_outcome {
    QUERY_DONE,
    QUERY_UNKNOWN,   /* no such channel was ever recorded on the link */
    QUERY_AMBIGUOUS, /* several had that name */
    QUERY_FAILED
};

/* One sample, or several neighbours in one. A value that there is none of is NaN. */
struct point {
    int64_t time_ns; /* of the first */
    double mean;
    double least;
    double greatest;
    uint64_t count;
    enum ieee1451_quality quality; /* the worst */
    struct ieee1451_bytes values;  /* of a single sample of a series, as stored; or empty */
};

struct query {
    /* A channel's; or a link's, and then `channel` is looked for in the STIM last seen there. */
    struct series *series;
    char *channel;
    int64_t from_ns;
    int64_t to_ns;
    uint64_t points;
    bool as_csv;
    /* Called once, on the loop's thread. It may free the query. */
    void (*done)(struct query *query);

    enum query_outcome outcome;
    struct buffer text; /* the answer, or why it failed */
    struct query *next;
};

/* False if too many are waiting. In history.c. */
bool history_ask(struct history *history, struct query *query);

/* Blocks. In query.c. */
void query_run(struct query *query, sqlite3 *database);

/* In format.c. */
void format_head(struct query *query);
void format_point(struct query *query, const struct point *point, bool first);
void format_tail(struct query *query);

#endif
