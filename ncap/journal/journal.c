/* The journal's life, and its log. */
#include "ncap/journal/state.h"

#include "ncap/explain/explain.h"

#include <stdlib.h>
#include <string.h>

#define STOPPED "stopped"

struct entry *journal_entry(const struct journal *journal, size_t index)
{
    return journal->ring[(journal->oldest + index) % journal->capacity];
}

int64_t journal_newest_id(const struct journal *journal)
{
    return journal->count > 0 ? journal_entry(journal, journal->count - 1)->id : 0;
}

int64_t journal_removed(const struct journal *journal)
{
    return journal->count > 0 ? journal_entry(journal, 0)->id - 1 : 0;
}

void journal_keep(struct journal *journal, struct entry *entry)
{
    if (journal->count == journal->capacity) {
        free(journal->ring[journal->oldest]);
        journal->oldest = (journal->oldest + 1) % journal->capacity;
        journal->count--;
    }
    journal->ring[(journal->oldest + journal->count++) % journal->capacity] = entry;
}

void journal_append(struct journal *journal, struct entry *entry)
{
    entry->id = ++journal->last_id;
    entry->time_ns = journal->host->ncap.time_ns;
    journal->waiting =
        reallocate(journal->waiting, journal->waiting_count + 1, sizeof(struct entry *));
    journal->waiting[journal->waiting_count++] = entry;
    journal->changed = true;
    loop_wake_at(&journal->host->loop, 0);
}

bool journal_admits(struct journal *journal)
{
    bool is_full = journal->waiting_count >= JOURNAL_MOST_WAITING;

    journal->dropped += is_full;
    journal->unreported += is_full;
    return !is_full;
}

void journal_log(struct host *host, const char *source, const char *format, ...)
{
    struct journal *journal = journal_of(host);
    struct buffer message = {0};
    va_list arguments;

    if (journal == NULL || !journal_admits(journal)) {
        return;
    }
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    journal_append(journal,
                   entry_new(&(struct entry){.source = source, .message = buffer_text(&message)}));
    buffer_free(&message);
}

size_t journal_count_entries(struct host *host, enum entry_kind kind, const char *text)
{
    size_t count = 0;

    for (size_t i = 0; host->journal != NULL && i < host->journal->count; i++) {
        const struct entry *entry = journal_entry(host->journal, i);
        count += entry->kind == kind && strstr(entry->message, text) != NULL;
    }
    return count;
}

bool journal_is_settled(const struct host *host)
{
    return host->journal == NULL || !(host->journal->changed || host->journal->writing);
}

static void update(struct ieee1451_parameter *parameter, double value)
{
    if (!parameter->has_value || parameter->values[0] != value) {
        ieee1451_parameter_set(parameter, value);
    }
}

static void announce(struct journal *journal)
{
    update(&journal->alarms_parameter, (double)journal_unacknowledged(journal));
    update(&journal->log_parameter, (double)journal_newest_id(journal));
}

static void written(struct task *task)
{
    struct journal *journal = CONTAINER_OF(task, struct journal, batch.finished);

    batch_finish(journal);
    announce(journal);
}

static uint64_t turn(struct service *service, uint64_t now_ns)
{
    struct journal *journal = CONTAINER_OF(service, struct journal, service);

    if (journal->writing) {
        return IEEE1451_NEVER;
    }
    if (!journal->changed && now_ns < journal->retry_ns) {
        return journal->retry_ns;
    }
    batch_gather(journal);
    journal->writing = true;
    journal->batch.finished.run = written;
    if (journal->disk != NULL) {
        disk_start(journal->disk, &journal->batch);
    } else {
        loop_post(&journal->host->loop, &journal->batch.finished);
    }
    return IEEE1451_NEVER;
}

static void log_presence(struct ieee1451_subscriber *subscriber,
                         const struct ieee1451_publication *publication)
{
    const struct station *station = station_of(publication->source);
    struct buffer source = {0};
    struct buffer cause = {0};

    (void)subscriber;
    if (station == NULL) {
        return;
    }
    if (station->name != NULL) {
        buffer_add_text(&source, station->name);
    } else {
        buffer_printf(&source, "%u", station->block.block.object.number);
    }
    if (station->block.attached) {
        journal_log(station->host, source.data, "the STIM is present");
    } else {
        explain_fault(&cause, station->block.fault.error, &station->block.fault);
        journal_log(station->host, source.data, "the STIM is lost: %s", buffer_text(&cause));
    }
    buffer_free(&source);
    buffer_free(&cause);
}

static void stop(struct service *service)
{
    struct journal *journal = CONTAINER_OF(service, struct journal, service);

    ieee1451_unsubscribe(&journal->presence);
    if (journal->host->crashes) {
        return;
    }
    journal_append(journal,
                   entry_new(&(struct entry){.source = JOURNAL_SOURCE, .message = STOPPED}));
}

static void free_journal(struct journal *journal)
{
    for (size_t i = 0; i < journal->count; i++) {
        free(journal_entry(journal, i));
    }
    for (size_t i = 0; i < journal->waiting_count; i++) {
        free(journal->waiting[i]);
    }
    for (size_t i = 0; i < journal->alarm_count; i++) {
        alarm_free(journal->alarms[i]);
    }
    free(journal->ring);
    free(journal->waiting);
    free(journal->alarms);
    free(journal);
}

/* The loop takes no more turns, so what is left is finished here, unannounced. */
static void close_journal(struct service *service)
{
    struct journal *journal = CONTAINER_OF(service, struct journal, service);

    if (journal->disk != NULL) {
        disk_stop(journal->disk);
    }
    if (journal->writing) {
        batch_finish(journal);
    }
    batch_gather(journal);
    if (journal->disk != NULL && journal->batch.entry_count > 0) {
        disk_write(journal->disk, &journal->batch);
    }
    batch_finish(journal);
    if (journal->disk != NULL) {
        disk_close(journal->disk);
    }
    journal->host->journal = NULL;
    free_journal(journal);
}

static void load_entry(void *context, struct entry *entry)
{
    struct journal *journal = context;

    journal->last_id = entry->id;
    journal_keep(journal, entry);
}

static void load_alarm(void *context, struct alarm *alarm)
{
    struct journal *journal = context;

    if (alarm->first->id > journal->last_id) {
        journal->last_id = alarm->first->id;
    }
    journal_add_alarm(journal, alarm);
}

/* Blocks may log as they end, so the stop need not be the very last entry. */
static bool stopped_cleanly(const struct journal *journal)
{
    for (size_t i = journal->count; i > 0; i--) {
        const struct entry *entry = journal_entry(journal, i - 1);
        bool is_own = strcmp(entry->source, JOURNAL_SOURCE) == 0;
        if (is_own && strcmp(entry->message, STOPPED) == 0) {
            return true;
        }
        if (is_own && strncmp(entry->message, "started", strlen("started")) == 0) {
            return false;
        }
    }
    return journal->count == 0;
}

bool journal_open(struct host *host, const char *folder, size_t entries, struct failure *failure)
{
    struct journal *journal = allocate(1, sizeof *journal);
    const struct disk_reader reader = {load_entry, load_alarm, journal};
    struct ieee1451_object *ncap = &host->ncap.block.object;

    journal->host = host;
    journal->capacity = entries != 0 ? entries : JOURNAL_DEFAULT_ENTRIES;
    journal->ring = allocate(journal->capacity, sizeof(struct entry *));
    journal->retry_ns = IEEE1451_NEVER;
    journal->disk = folder != NULL ? disk_open(folder, &reader, &host->loop, failure) : NULL;
    if (folder != NULL && journal->disk == NULL) {
        free_journal(journal);
        return false;
    }
    journal->service = (struct service){
        .turn = turn, .stop = stop, .close = close_journal, .metrics = journal_metrics};
    journal->presence = (struct ieee1451_subscriber){IEEE1451_KEY_PRESENCE, log_presence};
    host->journal = journal;
    host_add_service(host, &journal->service);
    ieee1451_subscribe(&host->ncap, &journal->presence);
    ieee1451_parameter_init(&journal->alarms_parameter, ncap, "ncap:alarms", NULL);
    ieee1451_parameter_init(&journal->log_parameter, ncap, "ncap:log", NULL);
    announce(journal);
    journal_log(host, JOURNAL_SOURCE, "started%s",
                stopped_cleanly(journal) ? "" : ", after a crash or a loss of power");
    return true;
}

struct journal *journal_of(struct host *host)
{
    struct failure never;

    if (host->journal == NULL && !atomic_load(&host->closing)) {
        journal_open(host, NULL, 0, &never);
    }
    return host->journal;
}
