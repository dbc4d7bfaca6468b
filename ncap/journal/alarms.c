/* Raising and acknowledging. */
#include "ncap/journal/state.h"

#include <stdlib.h>
#include <string.h>

#define OVERFLOW "too many alarms are unacknowledged; further ones are only logged"

struct alarm *journal_find_alarm(const struct journal *journal, int64_t id)
{
    for (size_t i = 0; i < journal->alarm_count; i++) {
        if (journal->alarms[i]->first->id == id && journal->alarms[i]->shown.count > 0) {
            return journal->alarms[i];
        }
    }
    return NULL;
}

void journal_add_alarm(struct journal *journal, struct alarm *alarm)
{
    journal->alarms = reallocate(journal->alarms, journal->alarm_count + 1, sizeof(struct alarm *));
    journal->alarms[journal->alarm_count++] = alarm;
}

void journal_remove_alarm(struct journal *journal, struct alarm *alarm)
{
    size_t kept = 0;

    for (size_t i = 0; i < journal->alarm_count; i++) {
        if (journal->alarms[i] != alarm) {
            journal->alarms[kept++] = journal->alarms[i];
        }
    }
    journal->alarm_count = kept;
    journal->alarm_revision++;
    alarm_free(alarm);
}

static struct alarm *find_equal(const struct journal *journal, const struct entry *entry)
{
    for (size_t i = 0; i < journal->alarm_count; i++) {
        struct alarm *alarm = journal->alarms[i];
        if (!alarm->closing && strcmp(alarm->first->message, entry->message) == 0 &&
            strcmp(alarm->first->source, entry->source) == 0) {
            return alarm;
        }
    }
    return NULL;
}

static void append_or_drop(struct journal *journal, struct entry *entry)
{
    if (journal_admits(journal)) {
        journal_append(journal, entry);
    } else {
        free(entry);
    }
}

/* A flood may cost a repeat its entry, but not its count; and a new alarm neither. */
static void raise_alarm(struct journal *journal, struct alarm *equal, struct entry *entry)
{
    struct alarm *alarm = equal;

    if (alarm == NULL) {
        journal_append(journal, entry);
        entry->alarm = entry->id;
        alarm = alarm_new(entry_new(entry));
        journal_add_alarm(journal, alarm);
    } else {
        entry->alarm = alarm->first->id;
        append_or_drop(journal, entry);
    }
    alarm->raised.count++;
    alarm->raised.last_ns = journal->host->ncap.time_ns;
}

void journal_alarm(struct host *host, const char *source, const char *format, ...)
{
    struct journal *journal = journal_of(host);
    struct buffer message = {0};
    va_list arguments;

    if (journal == NULL) {
        return;
    }
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    struct entry *entry = entry_new(
        &(struct entry){.kind = ENTRY_ALARM, .source = source, .message = buffer_text(&message)});
    struct alarm *equal = find_equal(journal, entry);
    if (equal == NULL && journal->alarm_count >= JOURNAL_MOST_ALARMS) {
        append_or_drop(journal, entry);
        entry = entry_new(
            &(struct entry){.kind = ENTRY_ALARM, .source = JOURNAL_SOURCE, .message = OVERFLOW});
        equal = find_equal(journal, entry);
    }
    raise_alarm(journal, equal, entry);
    buffer_free(&message);
}

void journal_acknowledge(struct journal *journal, struct alarm *alarm, const char *by,
                         acknowledged_fn *done, void *context)
{
    alarm->closing = true;
    alarm->acknowledged = done;
    alarm->context = context;
    journal_append(journal, entry_new(&(struct entry){.kind = ENTRY_ACKNOWLEDGED,
                                                      .alarm = alarm->first->id,
                                                      .source = alarm->first->source,
                                                      .message = alarm->first->message,
                                                      .by = by}));
}

static bool matches(const struct alarm *alarm, const char *text)
{
    return alarm->shown.count > 0 && strstr(alarm->first->message, text) != NULL;
}

static size_t count_matching(const struct journal *journal, const char *text)
{
    size_t count = 0;

    for (size_t i = 0; i < journal->alarm_count; i++) {
        count += matches(journal->alarms[i], text);
    }
    return count;
}

size_t journal_unacknowledged(const struct journal *journal)
{
    return count_matching(journal, "");
}

size_t journal_count_alarms(struct host *host, const char *text)
{
    return host->journal != NULL ? count_matching(host->journal, text) : 0;
}

size_t journal_acknowledge_matching(struct host *host, const char *text, const char *by)
{
    struct journal *journal = host->journal;
    size_t count = 0;

    for (size_t i = 0; journal != NULL && i < journal->alarm_count; i++) {
        if (matches(journal->alarms[i], text) && !journal->alarms[i]->closing) {
            journal_acknowledge(journal, journal->alarms[i], by, NULL, NULL);
            count++;
        }
    }
    return count;
}
