/*
 * The journal, for its own parts and for those that serve it. Memory holds all that the disk does,
 * so that reading never waits. Changes gather, go to the disk as one batch, and are then shown.
 */
#ifndef NCAP_JOURNAL_STATE_H
#define NCAP_JOURNAL_STATE_H

#include "ncap/journal/disk.h"

#define JOURNAL_SOURCE "ncap"
#define JOURNAL_MOST_ALARMS 1000
#define JOURNAL_MOST_WAITING 4096

struct journal {
    struct service service;
    struct host *host;
    struct ieee1451_subscriber presence;
    struct ieee1451_parameter alarms_parameter;
    struct ieee1451_parameter log_parameter;

    struct entry **ring;
    size_t capacity;
    size_t oldest;
    size_t count;
    size_t unstored; /* so many of the newest entries are yet to be stored */
    int64_t last_id; /* given out, though perhaps not yet shown */

    struct alarm **alarms; /* oldest first */
    size_t alarm_count;
    uint64_t alarm_revision; /* changes with what is shown of them */

    struct entry **waiting;
    size_t waiting_count;
    bool changed;        /* there is something for the next batch */
    uint64_t dropped;    /* entries that came too fast */
    uint64_t unreported; /* those of them that the log has yet to tell of */

    struct disk *disk; /* NULL if there is none */
    struct batch batch;
    bool writing;
    struct failure problem; /* empty unless the last batch failed */
    uint64_t failures;
    uint64_t retry_ns;
};

/* journal.c */

/* NULL only once the host is closing. */
struct journal *journal_of(struct host *host);

/* 0 is the oldest that is kept. */
struct entry *journal_entry(const struct journal *journal, size_t index);
int64_t journal_newest_id(const struct journal *journal);

/* How many entries have made way for newer ones, ever. */
int64_t journal_removed(const struct journal *journal);

/* Takes the entry, as the newest of those shown. */
void journal_keep(struct journal *journal, struct entry *entry);

/* Takes the entry, gives it its id and time, and has it wait for the next batch. */
void journal_append(struct journal *journal, struct entry *entry);

/* False, and counted, if too many entries wait. */
bool journal_admits(struct journal *journal);

/* alarms.c */

/* NULL unless it is shown. */
struct alarm *journal_find_alarm(const struct journal *journal, int64_t id);
void journal_add_alarm(struct journal *journal, struct alarm *alarm);
void journal_remove_alarm(struct journal *journal, struct alarm *alarm);
size_t journal_unacknowledged(const struct journal *journal);

/* The alarm is not yet closing. `done` may be NULL, and is never called from inside this. */
void journal_acknowledge(struct journal *journal, struct alarm *alarm, const char *by,
                         acknowledged_fn *done, void *context);

/* commit.c */

/* Fills journal->batch with all that has changed. */
void batch_gather(struct journal *journal);

/* Shows what it held, whether or not the disk took it. */
void batch_finish(struct journal *journal);

/* routes.c */
void journal_metrics(struct service *service, struct buffer *out);

#endif
