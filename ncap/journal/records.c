#include "ncap/journal/records.h"

#include "ncap/api/json.h"
#include "support/clock.h"
#include "support/text.h"

#include <stdlib.h>
#include <string.h>

#define ELLIPSIS "..."

const char *const entry_kind_names[ENTRY_KINDS] = {"event", "alarm", "acknowledged"};

/* Adds it as UTF-8, with a terminator. Returns where it starts. */
static size_t add_text(struct buffer *texts, const char *text, size_t most)
{
    size_t start = texts->size;

    text_as_utf8(texts, text, strnlen(text, most + 1));
    if (texts->size - start > most) {
        size_t end = start + most - strlen(ELLIPSIS);
        while ((texts->data[end] & 0xC0) == 0x80) {
            end--;
        }
        buffer_truncate(texts, end);
        buffer_add_text(texts, ELLIPSIS);
    }
    buffer_add_byte(texts, '\0');
    return start;
}

struct entry *entry_new(const struct entry *model)
{
    struct buffer texts = {0};
    size_t source = add_text(&texts, model->source, JOURNAL_SOURCE_MOST);
    size_t message = add_text(&texts, model->message, JOURNAL_MESSAGE_MOST);
    size_t by = add_text(&texts, model->by != NULL ? model->by : "", JOURNAL_SOURCE_MOST);
    struct entry *entry = allocate(1, sizeof *entry + texts.size);

    *entry = *model;
    memcpy(entry->texts, texts.data, texts.size);
    entry->source = entry->texts + source;
    entry->message = entry->texts + message;
    entry->by = entry->texts + by;
    buffer_free(&texts);
    return entry;
}

struct alarm *alarm_new(struct entry *first)
{
    struct alarm *alarm = allocate(1, sizeof *alarm);

    alarm->first = first;
    return alarm;
}

void alarm_free(struct alarm *alarm)
{
    free(alarm->first);
    free(alarm);
}

json_t *entry_json(const struct entry *entry)
{
    return json_pack("{sI so ss ss ss so? ss? sb}", "id", (json_int_t)entry->id, "time",
                     json_time(entry->time_ns), "kind", entry_kind_names[entry->kind], "source",
                     entry->source, "message", entry->message, "alarm",
                     entry->alarm != 0 ? json_integer(entry->alarm) : NULL, "by",
                     entry->by[0] != '\0' ? entry->by : NULL, "stored", entry->stored);
}

json_t *alarm_json(const struct alarm *alarm)
{
    const struct entry *first = alarm->first;

    return json_pack("{sI so ss ss sI so sb}", "id", (json_int_t)first->id, "time",
                     json_time(first->time_ns), "source", first->source, "message", first->message,
                     "count", (json_int_t)alarm->shown.count, "last_time",
                     json_time(alarm->shown.last_ns), "stored", alarm->stored);
}

static void add_field(struct buffer *out, const char *text)
{
    text_for_csv(out, text, strlen(text));
    buffer_add_byte(out, ',');
}

void entry_csv(struct buffer *out, const struct entry *entry)
{
    buffer_printf(out, "%lld,", (long long)entry->id);
    clock_format(out, entry->time_ns);
    buffer_printf(out, ",%s,", entry_kind_names[entry->kind]);
    add_field(out, entry->source);
    add_field(out, entry->message);
    if (entry->alarm != 0) {
        buffer_printf(out, "%lld", (long long)entry->alarm);
    }
    buffer_add_byte(out, ',');
    add_field(out, entry->by);
    buffer_printf(out, "%s\r\n", entry->stored ? "true" : "false");
}
