/* Entries and alarms, and their JSON. */
#ifndef NCAP_JOURNAL_RECORDS_H
#define NCAP_JOURNAL_RECORDS_H

#include "ncap/journal/journal.h"

#include <jansson.h>

/* One allocation, with its texts. */
struct entry {
    int64_t id;
    int64_t time_ns;
    enum entry_kind kind;
    int64_t alarm; /* 0 for an event */
    bool stored;
    const char *source;
    const char *message;
    const char *by; /* empty but for an acknowledgement */
    char texts[];
};

struct raisings {
    int64_t count;
    int64_t last_ns;
};

/* Told how an acknowledgement ended: with its entry, or with NULL and the disk's problem. */
typedef void acknowledged_fn(void *context, const struct entry *entry, const char *problem);

struct alarm {
    struct entry *first; /* its own copy of the entry that raised it, whose id is the alarm's */
    struct raisings raised;
    struct raisings shown; /* nobody sees it while this count is 0 */
    bool stored;           /* what is shown is on disk */
    bool closing;          /* its acknowledgement waits for the disk */
    acknowledged_fn *acknowledged;
    void *context;
};

extern const char *const entry_kind_names[ENTRY_KINDS];

/* Copies the model and its texts, which it cuts to their limits. free() it. */
struct entry *entry_new(const struct entry *model);

/* Takes the entry. */
struct alarm *alarm_new(struct entry *first);
void alarm_free(struct alarm *alarm);

json_t *entry_json(const struct entry *entry);
json_t *alarm_json(const struct alarm *alarm);

#define ENTRY_CSV_HEAD "id,time,kind,source,message,alarm,by,stored\r\n"
void entry_csv(struct buffer *out, const struct entry *entry);

#endif
