/* The database: its schema, and writing to it. Every call may block. */
#ifndef NCAP_HISTORY_STORE_H
#define NCAP_HISTORY_STORE_H

#include "ncap/history/series.h"

#include <sqlite3.h>

#define STORE_BUSY_MS 2000

/* A sample on its way to the disk. */
struct record {
    struct record *next;
    struct series *series;
    int64_t time_ns;
    enum ieee1451_quality quality;
    size_t count;
    double values[];
};

enum store_outcome {
    STORE_DONE,
    STORE_FULL,
    STORE_FAILED, /* it may work later */
    STORE_REFUSED /* the file is not one that this program may write to */
};

/* Start from {path}. */
struct store {
    const char *path;
    sqlite3 *database; /* NULL until it could be opened */
    sqlite3_stmt *insert;
    uint64_t generation;    /* changes whenever a row of `series` may have gone */
    struct failure failure; /* of the last call that was not done */
};

/* Does nothing if it is open. */
enum store_outcome store_open(struct store *store);
void store_close(struct store *store);

/* All of them, or none. */
enum store_outcome store_append(struct store *store, const struct record *records);

/* Deletes some of what is older than `oldest_ns` or over the size; `more` says to call again. */
enum store_outcome store_prune(struct store *store, int64_t oldest_ns, int64_t max_bytes,
                               bool *more);

/* Binds ?1 to ?5: link, stim, channel, name and unit. */
void store_bind_series(sqlite3_stmt *statement, const struct series *series);

#endif
