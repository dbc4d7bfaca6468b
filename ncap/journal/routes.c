/* The journal on the API, and its metrics. */
#include "ncap/journal/routes.h"

#include "ncap/api/json.h"
#include "ncap/api/route.h"
#include "ncap/journal/state.h"
#include "support/prometheus.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_LIMIT 100
#define MOST_LIMIT 1000
#define MOST_DIGITS 18

/* NULL after answering. */
static struct journal *find_journal(struct request *request)
{
    struct journal *journal = journal_of(request->host);

    if (journal == NULL) {
        api_fail(request, IEEE1451_ERROR_CANCELLED, NULL);
    }
    return journal;
}

static json_t *storage_json(const struct journal *journal)
{
    const char *problem = journal->problem.message;

    return json_pack("{sb so}", "durable", journal->disk != NULL, "problem",
                     json_text((struct ieee1451_bytes){(const uint8_t *)problem, strlen(problem)}));
}

/* -1 unless the first `size` bytes, and no more, are digits. */
static int64_t whole_number(const char *text, size_t size)
{
    bool is_number = size > 0 && size <= MOST_DIGITS && strspn(text, "0123456789") == size;

    return is_number ? strtoll(text, NULL, 10) : -1;
}

static bool read_number(struct request *request, const char *name, int64_t *number)
{
    const char *text = request_query(request, name);

    if (text == NULL) {
        return true;
    }
    *number = whole_number(text, strlen(text));
    if (*number < 0) {
        api_refuse(request, 400, "bad_argument", "%s must be a whole number, not '%s'", name, text);
    }
    return *number >= 0;
}

/* Places in the log. */
struct span {
    size_t start;
    size_t end;
    bool more;
};

static size_t count_up_to(const struct journal *journal, int64_t id)
{
    size_t count = journal->count;

    while (count > 0 && journal_entry(journal, count - 1)->id > id) {
        count--;
    }
    return count;
}

static bool choose_span(struct request *request, const struct journal *journal, struct span *span)
{
    int64_t after = -1;
    int64_t before = INT64_MAX;
    int64_t limit = DEFAULT_LIMIT;

    if (!read_number(request, "after", &after) || !read_number(request, "before", &before) ||
        !read_number(request, "limit", &limit)) {
        return false;
    }
    if (limit < 1 || limit > MOST_LIMIT) {
        api_refuse(request, 400, "bad_argument", "limit must be from 1 to %d", MOST_LIMIT);
        return false;
    }
    span->start = after >= 0 ? count_up_to(journal, after) : 0;
    span->end = count_up_to(journal, before - 1);
    span->more = span->end > span->start + (size_t)limit;
    if (span->more && after >= 0) {
        span->end = span->start + (size_t)limit;
    } else if (span->more) {
        span->start = span->end - (size_t)limit;
    }
    return true;
}

static void answer_csv(struct request *request, const struct journal *journal, struct span span)
{
    buffer_add_text(&request->reply, ENTRY_CSV_HEAD);
    for (size_t i = span.start; i < span.end; i++) {
        entry_csv(&request->reply, journal_entry(journal, i));
    }
    api_answer(request, 200, CSV_TYPE);
}

void get_log(struct request *request)
{
    const struct journal *journal = find_journal(request);
    struct span span;
    bool as_csv = false;

    if (journal == NULL || !request_format(request, &as_csv) ||
        !choose_span(request, journal, &span)) {
        return;
    }
    if (as_csv) {
        answer_csv(request, journal, span);
        return;
    }
    json_t *entries = json_array();
    for (size_t i = span.start; i < span.end; i++) {
        json_array_append_new(entries, entry_json(journal_entry(journal, i)));
    }
    api_answer_json(request, json_pack("{so sb sI sI sI so}", "entries", entries, "more", span.more,
                                       "newest", (json_int_t)journal_newest_id(journal), "capacity",
                                       (json_int_t)journal->capacity, "removed",
                                       (json_int_t)journal_removed(journal), "storage",
                                       storage_json(journal)));
}

void get_alarms(struct request *request)
{
    const struct journal *journal = find_journal(request);

    if (journal == NULL) {
        return;
    }
    json_t *alarms = json_array();
    for (size_t i = 0; i < journal->alarm_count; i++) {
        if (journal->alarms[i]->shown.count > 0) {
            json_array_append_new(alarms, alarm_json(journal->alarms[i]));
        }
    }
    api_answer_json(request,
                    json_pack("{so so}", "alarms", alarms, "storage", storage_json(journal)));
}

static void acknowledged(void *context, const struct entry *entry, const char *problem)
{
    if (entry != NULL) {
        api_answer_json(context, entry_json(entry));
    } else {
        api_refuse(context, 503, "not_stored",
                   "the alarm stays, as the acknowledgement could not be stored: %s", problem);
    }
}

static void refuse_unknown(struct request *request, const struct journal *journal, int64_t id)
{
    for (size_t i = 0; i < journal->count; i++) {
        const struct entry *entry = journal_entry(journal, i);
        if (entry->kind == ENTRY_ACKNOWLEDGED && entry->alarm == id) {
            api_refuse(request, 409, "acknowledged", "alarm %lld was already acknowledged by %s",
                       (long long)id, entry->by);
            return;
        }
    }
    api_refuse(request, 404, "not_found", "there is no unacknowledged alarm '%.*s'",
               BYTES_AS_TEXT(request->parts[0]));
}

void post_acknowledge(struct request *request)
{
    struct journal *journal = find_journal(request);
    int64_t id = whole_number((const char *)request->parts[0].data, request->parts[0].size);

    if (journal == NULL) {
        return;
    }
    struct alarm *alarm = journal_find_alarm(journal, id);
    if (alarm == NULL) {
        refuse_unknown(request, journal, id);
    } else if (alarm->closing) {
        api_refuse(request, 409, "acknowledged", "alarm %lld is being acknowledged already",
                   (long long)id);
    } else {
        journal_acknowledge(journal, alarm,
                            request->who.size > 0 ? request->who.data : JOURNAL_SOURCE,
                            acknowledged, request);
    }
}

void journal_metrics(struct service *service, struct buffer *out)
{
    const struct journal *journal = CONTAINER_OF(service, struct journal, service);

    metric(out, "ncap_alarms", "Unacknowledged alarms.", (double)journal_unacknowledged(journal));
    metric(out, "ncap_log_entries", "Entries in the log.", (double)journal->count);
    metric(out, "ncap_log_removed_total", "Entries that made way for newer ones.",
           (double)journal_removed(journal));
    metric(out, "ncap_log_dropped_total", "Entries that came too fast.", (double)journal->dropped);
    metric(out, "ncap_log_waiting", "Entries that wait for the disk to finish with earlier ones.",
           (double)journal->waiting_count);
    metric(out, "ncap_log_unstored", "Entries that are shown, but that the disk has not taken.",
           (double)journal->unstored);
    metric(out, "ncap_log_failures_total", "Writes of the log and alarms that failed.",
           (double)journal->failures);
}
