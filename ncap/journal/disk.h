/* journal.sqlite, and the thread that writes it. */
#ifndef NCAP_JOURNAL_DISK_H
#define NCAP_JOURNAL_DISK_H

#include "ncap/journal/records.h"

struct alarm_change {
    struct alarm *alarm; /* the thread reads only its first entry */
    struct raisings raised;
    bool closing;
};

/* One transaction. */
struct batch {
    struct entry **entries;
    size_t entry_count;
    size_t retried; /* so many of the first are shown already */
    struct alarm_change *changes;
    size_t change_count;
    int64_t oldest_id; /* entries before it go */

    struct failure problem; /* set by the disk; empty if all is stored */
    struct task finished;
};

/* Each takes what it is given, oldest first. */
struct disk_reader {
    void (*entry)(void *context, struct entry *entry);
    void (*alarm)(void *context, struct alarm *alarm);
    void *context;
};

/* Reads what is there and writes nothing. NULL for a file that is damaged, newer or not ours. */
struct disk *disk_open(const char *folder, const struct disk_reader *reader, struct loop *loop,
                       struct failure *failure);

/* One at a time. Its task is posted to the loop when it is on disk, or has failed. */
void disk_start(struct disk *disk, struct batch *batch);

/* Ends the thread, after the batch that it has. */
void disk_stop(struct disk *disk);

/* After disk_stop(), on the caller's thread. */
void disk_write(struct disk *disk, struct batch *batch);

void disk_close(struct disk *disk);

#endif
