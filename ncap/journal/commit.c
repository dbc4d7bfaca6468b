/* From what has changed to a batch, and from a batch to what is shown. */
#include "ncap/journal/state.h"

#include "support/clock.h"

#include <stdlib.h>

#define RETRY_NS SECOND_NS
#define NEARLY_FULL_PERCENT 90

static void note(struct journal *journal, struct buffer *message)
{
    journal_append(journal,
                   entry_new(&(struct entry){.source = JOURNAL_SOURCE, .message = message->data}));
    buffer_free(message);
}

/* What the log has to say of itself. It is never dropped. */
static void add_notes(struct journal *journal)
{
    size_t nearly_full = journal->capacity * NEARLY_FULL_PERCENT / 100;
    struct buffer message = {0};

    if (journal->unreported > 0) {
        buffer_printf(&message, "%llu entries came too fast, and were dropped",
                      (unsigned long long)journal->unreported);
        note(journal, &message);
        journal->unreported = 0;
    }
    if (journal->count < nearly_full && journal->count + journal->waiting_count >= nearly_full) {
        buffer_printf(&message, "the log is nearly full; beyond %zu entries the oldest go",
                      journal->capacity);
        note(journal, &message);
    }
}

void batch_gather(struct journal *journal)
{
    struct batch *batch = &journal->batch;

    add_notes(journal);
    *batch = (struct batch){
        .entries = allocate(journal->unstored + journal->waiting_count + 1, sizeof(struct entry *)),
        .retried = journal->unstored,
        .changes = allocate(journal->alarm_count + 1, sizeof *batch->changes),
        .oldest_id = journal->last_id - (int64_t)journal->capacity + 1,
    };
    for (size_t i = journal->count - journal->unstored; i < journal->count; i++) {
        batch->entries[batch->entry_count++] = journal_entry(journal, i);
    }
    for (size_t i = 0; i < journal->waiting_count; i++) {
        batch->entries[batch->entry_count++] = journal->waiting[i];
    }
    for (size_t i = 0; i < journal->alarm_count; i++) {
        struct alarm *alarm = journal->alarms[i];
        if (alarm->closing || alarm->raised.count != alarm->shown.count ||
            (!alarm->stored && journal->disk != NULL)) {
            batch->changes[batch->change_count++] =
                (struct alarm_change){alarm, alarm->raised, alarm->closing};
        }
    }
    journal->waiting_count = 0;
    journal->changed = false;
}

/* Takes an acknowledgement that the disk did not take, and gives the event that stands for it. */
static struct entry *as_refusal(struct entry *entry)
{
    struct buffer message = {0};

    buffer_printf(&message, "alarm %lld stays: its acknowledgement by %s could not be stored",
                  (long long)entry->alarm, entry->by);
    struct entry *instead = entry_new(&(struct entry){.id = entry->id,
                                                      .time_ns = entry->time_ns,
                                                      .source = JOURNAL_SOURCE,
                                                      .message = message.data});
    buffer_free(&message);
    free(entry);
    return instead;
}

static void finish_acknowledgement(struct journal *journal, struct entry *entry)
{
    struct alarm *alarm = journal_find_alarm(journal, entry->alarm);
    const char *problem = journal->batch.problem.message;
    bool failed = problem[0] != '\0';
    acknowledged_fn *done = alarm->acknowledged;
    void *context = alarm->context;

    if (failed) {
        alarm->closing = false;
        journal_keep(journal, as_refusal(entry));
    } else {
        journal_remove_alarm(journal, alarm);
        journal_keep(journal, entry);
    }
    if (done != NULL) {
        done(context, failed ? NULL : entry, problem);
    }
}

static void show_changes(struct journal *journal, bool stored)
{
    const struct batch *batch = &journal->batch;

    for (size_t i = 0; i < batch->change_count; i++) {
        const struct alarm_change *change = &batch->changes[i];
        struct alarm *alarm = change->alarm;
        journal->alarm_revision +=
            alarm->shown.count != change->raised.count || alarm->stored != stored;
        alarm->shown = change->raised;
        alarm->stored = stored;
    }
}

static void show_entries(struct journal *journal, bool stored)
{
    const struct batch *batch = &journal->batch;

    for (size_t i = 0; i < batch->entry_count; i++) {
        struct entry *entry = batch->entries[i];
        entry->stored = stored;
        if (i < batch->retried) {
            continue;
        }
        if (entry->kind == ENTRY_ACKNOWLEDGED) {
            finish_acknowledgement(journal, entry);
        } else {
            journal_keep(journal, entry);
        }
    }
}

static void note_outcome(struct journal *journal, bool failed)
{
    const struct batch *batch = &journal->batch;
    struct buffer message = {0};

    if (failed && journal->problem.message[0] == '\0') {
        buffer_printf(&message, "the log and alarms are not being stored: %s",
                      batch->problem.message);
    } else if (!failed && journal->problem.message[0] != '\0') {
        buffer_add_text(&message, "the log and alarms are being stored again");
    }
    if (message.size > 0) {
        report("%s", message.data);
        note(journal, &message);
    }
    journal->problem = batch->problem;
    journal->failures += failed;
    journal->retry_ns = failed ? journal->host->ncap.now_ns + RETRY_NS : IEEE1451_NEVER;
    journal->unstored = failed ? batch->entry_count : 0;
    if (journal->unstored > journal->count) {
        journal->unstored = journal->count;
    }
}

void batch_finish(struct journal *journal)
{
    bool failed = journal->batch.problem.message[0] != '\0';
    bool stored = journal->disk != NULL && !failed;

    show_changes(journal, stored);
    show_entries(journal, stored);
    note_outcome(journal, failed);
    free(journal->batch.entries);
    free(journal->batch.changes);
    journal->writing = false;
}
