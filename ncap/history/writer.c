#include "ncap/history/writer.h"

#include "support/clock.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#define QUEUE_BYTES ((size_t)8 << 20)

/* Samples gather for this long, so that few transactions carry them and a crash loses few. */
#define GATHER_NS (300 * MILLISECOND_NS)
/* Old samples expire even when no new ones come. */
#define IDLE_NS (60 * SECOND_NS)

void writer_add(struct writer *writer, struct series *series, const struct ieee1451_sample *sample)
{
    size_t size = sizeof(struct record) + sample->count * sizeof(double);

    pthread_mutex_lock(&writer->lock);
    if (writer->queued_bytes + size > QUEUE_BYTES) {
        writer->dropped_queue_full++;
        pthread_mutex_unlock(&writer->lock);
        return;
    }
    struct record *record = allocate(1, size);
    *record = (struct record){NULL, series_retain(series), sample->time_ns, sample->quality,
                              sample->count};
    for (size_t i = 0; i < sample->count; i++) {
        record->values[i] = sample->values[i];
    }
    if (writer->first == NULL) {
        pthread_cond_signal(&writer->changed);
    }
    *writer->end = record;
    writer->end = &record->next;
    writer->queued_bytes += size;
    pthread_mutex_unlock(&writer->lock);
}

static void wait_locked(struct writer *writer, uint64_t duration_ns)
{
    uint64_t end_ns = clock_steady_ns() + duration_ns;
    struct timespec end = {(time_t)(end_ns / SECOND_NS), (long)(end_ns % SECOND_NS)};

    if (!writer->stopping) {
        pthread_cond_timedwait(&writer->changed, &writer->lock, &end);
    }
}

static struct record *take_records(struct writer *writer, bool at_once, bool *last)
{
    pthread_mutex_lock(&writer->lock);
    if (!at_once && writer->first == NULL) {
        wait_locked(writer, IDLE_NS);
    }
    if (!at_once) {
        wait_locked(writer, GATHER_NS);
    }
    struct record *records = writer->first;
    writer->first = NULL;
    writer->end = &writer->first;
    writer->queued_bytes = 0;
    *last = writer->stopping;
    pthread_mutex_unlock(&writer->lock);
    return records;
}

static size_t free_records(struct record *records)
{
    size_t count = 0;

    for (; records != NULL; count++) {
        struct record *next = records->next;
        series_release(records->series);
        free(records);
        records = next;
    }
    return count;
}

static void note_outcome(struct writer *writer, enum store_outcome outcome)
{
    bool failing = outcome != STORE_DONE;

    if (failing && !writer->failing) {
        report("history is not being recorded: %s", writer->store.failure.message);
    } else if (!failing && writer->failing) {
        report("history is being recorded again");
    }
    writer->failing = failing;
}

static void write_records(struct writer *writer, struct record *records)
{
    enum store_outcome outcome = store_open(&writer->store);

    if (outcome == STORE_DONE) {
        outcome = store_append(&writer->store, records);
    }
    note_outcome(writer, outcome);
    size_t count = free_records(records);
    if (outcome == STORE_DONE) {
        writer->written += count;
    } else if (outcome == STORE_FULL) {
        writer->dropped_disk_full += count;
    } else {
        writer->dropped_write_failed += count;
    }
}

/* Returns whether there is more to delete. What fails here is tried again after the next write. */
static bool prune(struct writer *writer)
{
    int64_t oldest_ns = clock_wall_ns() - (int64_t)writer->options.keep_ns;
    bool more = false;

    if (writer->store.database != NULL) {
        store_prune(&writer->store, oldest_ns, writer->options.max_bytes, &more);
    }
    return more;
}

static void *run(void *context)
{
    struct writer *writer = context;
    bool last = false;

    while (!last) {
        struct record *records = take_records(writer, prune(writer), &last);
        if (records != NULL) {
            write_records(writer, records);
        }
    }
    return NULL;
}

bool writer_start(struct writer *writer, const char *path, const struct history_options *options,
                  struct failure *failure)
{
    pthread_condattr_t steady;

    *writer = (struct writer){
        .store = {path},
        .options = *options,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .end = &writer->first,
    };
    enum store_outcome outcome = store_open(&writer->store);
    if (outcome == STORE_REFUSED) {
        *failure = writer->store.failure;
        return false;
    }
    note_outcome(writer, outcome);
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&writer->changed, &steady);
    pthread_condattr_destroy(&steady);
    int error = pthread_create(&writer->thread, NULL, run, writer);
    if (error != 0) {
        store_close(&writer->store);
        return fail(failure, "cannot start a thread: %s", strerror(error));
    }
    return true;
}

void writer_stop(struct writer *writer)
{
    pthread_mutex_lock(&writer->lock);
    writer->stopping = true;
    pthread_cond_signal(&writer->changed);
    pthread_mutex_unlock(&writer->lock);
    pthread_join(writer->thread, NULL);
    pthread_cond_destroy(&writer->changed);
    store_close(&writer->store);
}
