/*
 * The event log and the alarms. See docs/alarms.md.
 *
 * All of it belongs to the loop's thread, and none of it waits for the disk. What is logged, raised
 * or acknowledged shows, to the counts here as to everybody else, only once it is stored.
 */
#ifndef NCAP_JOURNAL_JOURNAL_H
#define NCAP_JOURNAL_JOURNAL_H

#include "ncap/host/host.h"

#define JOURNAL_DEFAULT_ENTRIES 10000
#define JOURNAL_LEAST_ENTRIES 10
#define JOURNAL_MOST_ENTRIES 100000

/* In bytes. A longer text is cut short, and ends in "...". */
#define JOURNAL_SOURCE_MOST 128
#define JOURNAL_MESSAGE_MOST 512

/*
 * With no folder it is in memory; `entries` is 0 for the default. It ends with the host. A host
 * for which this was never called gets one in memory when it first needs it.
 */
bool journal_open(struct host *host, const char *folder, size_t entries, struct failure *failure);

/* `source` is a tag or a name. Both texts are copied. */
void journal_log(struct host *host, const char *source, const char *format, ...) PRINTF_LIKE(3, 4);

/* Logged too, as one entry. An unacknowledged alarm with the same texts has its count raised. */
void journal_alarm(struct host *host, const char *source, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Nothing waits for the disk. Until then, host_step() makes progress. */
bool journal_is_settled(const struct host *host);

enum entry_kind {
    ENTRY_EVENT,
    ENTRY_ALARM,        /* one was raised, or raised again */
    ENTRY_ACKNOWLEDGED, /* it has the alarm's source and message */
    ENTRY_KINDS
};

/* Entries of that kind whose message holds the text. */
size_t journal_count_entries(struct host *host, enum entry_kind kind, const char *text);

/* Unacknowledged alarms whose message holds the text. */
size_t journal_count_alarms(struct host *host, const char *text);

/* Acknowledges those alarms in the name of `by`, and returns how many they are. */
size_t journal_acknowledge_matching(struct host *host, const char *text, const char *by);

#endif
