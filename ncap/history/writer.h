/* The thread that writes samples to the database, and the bounded queue before it. */
#ifndef NCAP_HISTORY_WRITER_H
#define NCAP_HISTORY_WRITER_H

#include "ncap/history/history.h"
#include "ncap/history/store.h"

struct writer {
    struct store store;
    struct history_options options;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct record *first;
    struct record **end;
    size_t queued_bytes;
    bool stopping;

    atomic_bool failing;
    atomic_ullong written;
    atomic_ullong dropped_queue_full;
    atomic_ullong dropped_disk_full;
    atomic_ullong dropped_write_failed;
};

/* Fails for a file that is not ours to write. Trouble with the disk is only reported. */
bool writer_start(struct writer *writer, const char *path, const struct history_options *options,
                  struct failure *failure);

/* Copies the sample, or counts it as dropped. It never waits for the disk. */
void writer_add(struct writer *writer, struct series *series, const struct ieee1451_sample *sample);

/* Writes what is queued first. */
void writer_stop(struct writer *writer);

#endif
