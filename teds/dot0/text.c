/* 1451.0 TEDS for people. */
#include "support/text.h"
#include "support/number.h"
#include "teds/dot0/dot0.h"
#include "teds/show/parts.h"

#include <math.h>
#include <string.h>

#define LABEL_WIDTH 22

struct familiar_unit dot0_unit(struct ieee1451_teds0_tuples channel, bool is_series)
{
    struct ieee1451_teds0_tuples set =
        ieee1451_teds0_tuple_find(channel, IEEE1451_TEDS0_CHANNEL_DATA_SET);
    struct ieee1451_teds0_tuples value =
        is_series ? ieee1451_teds0_tuple_find(set, IEEE1451_TEDS0_CHANNEL_SERIES_UNITS)
                  : ieee1451_teds0_tuple_find(channel, IEEE1451_TEDS0_CHANNEL_UNITS);
    struct ieee1451_units units;
    float lower = 0;
    float upper = 0;

    if (!ieee1451_teds0_tuple_units(value, &units)) {
        return (struct familiar_unit){.scale = 1};
    }
    if (is_series) {
        float_in(set, IEEE1451_TEDS0_CHANNEL_SERIES_STEP, &upper);
    } else {
        float_in(channel, IEEE1451_TEDS0_CHANNEL_LOWER_LIMIT, &lower);
        float_in(channel, IEEE1451_TEDS0_CHANNEL_UPPER_LIMIT, &upper);
    }
    return familiar_unit_for(&units, lower, upper);
}

static void add_number(struct buffer *out, const struct record *record, const struct entry *entry,
                       size_t index)
{
    double number = entry_number(record, entry, index);
    uint8_t form = entry->field->form;
    uint8_t means = entry->field->meaning;
    char date[DATE_SIZE];

    if (!isfinite(number)) {
        buffer_add_text(out, isnan(number) ? "not a number" : number < 0 ? "-inf" : "inf");
    } else if (form == IEEE1451_TEDS0_FORM_INSTANT) {
        date_format((int64_t)number, date);
        buffer_add_text(out, date);
    } else if (form == IEEE1451_TEDS0_FORM_DURATION || means == IEEE1451_MEANS_SECONDS) {
        familiar_duration(out, number);
    } else if (means == IEEE1451_MEANS_BIT_RATE) {
        familiar_bit_rate(out, number);
    } else if (means >= IEEE1451_MEANS_LEVEL && means <= IEEE1451_MEANS_SERIES_DIFFERENCE) {
        struct familiar_unit unit =
            dot0_unit(record->teds.tuples, means >= IEEE1451_MEANS_SERIES_LEVEL);
        if (means == IEEE1451_MEANS_DIFFERENCE || means == IEEE1451_MEANS_SERIES_DIFFERENCE) {
            unit.offset = 0;
        }
        familiar_quantity(out, &unit, number, 0);
    } else if (form == IEEE1451_TEDS0_FORM_FLOAT || form == IEEE1451_TEDS0_FORM_FLOAT_ARRAY) {
        number_add_float(out, (float)number);
    } else if (entry_word(record, entry) != NULL) {
        buffer_printf(out, "%.0f (%s)", number, entry_word(record, entry));
    } else {
        buffer_printf(out, "%.0f", number);
    }
}

static void add_value(struct buffer *out, const struct record *record, const struct entry *entry,
                      bool raw)
{
    struct ieee1451_bytes bytes = entry->value.bytes;

    if (raw || entry->field == NULL || !entry->is_readable ||
        entry->field->form == IEEE1451_TEDS0_FORM_BYTES) {
        number_add_hex(out, bytes);
    } else if (entry->field->form == IEEE1451_TEDS0_FORM_TEXT) {
        text_for_terminal(out, bytes.data, bytes.size);
    } else if (entry->field->form == IEEE1451_TEDS0_FORM_UNITS) {
        char symbol[IEEE1451_UNITS_SYMBOL_SIZE];
        buffer_add_text(out, entry_units(entry, symbol));
    } else {
        for (size_t i = 0; i < entry_count(entry); i++) {
            buffer_add_text(out, i > 0 ? ", " : "");
            add_number(out, record, entry, i);
        }
    }
    buffer_add_text(out, bytes.size == 0 ? "(empty)\n" : "\n");
}

static void start_line(struct buffer *out, const char *label)
{
    buffer_printf(out, "  %-*s  ", LABEL_WIDTH, label);
}

/* A label is the path to its tuple, such as "XdcrBlk 2 STable HiBndry". */
static void add_tuples(struct buffer *out, const struct record *record, bool raw)
{
    struct walk walk = walk_start(record);
    size_t starts[WALK_DEPTH] = {0};
    unsigned seen[UINT8_MAX + 1] = {0};
    struct buffer label = {0};
    struct entry entry;

    while (walk_next(&walk, &entry)) {
        buffer_truncate(&label, starts[walk.depth]);
        if (entry.field == NULL) {
            buffer_printf(&label, "Type %d", entry.type);
        } else {
            buffer_printf(&label, "%s%s", entry.field->name, entry.is_in_place ? "" : " (stray)");
        }
        if (entry.field == NULL || !entry_is_block(&entry)) {
            start_line(out, label.data);
            add_value(out, record, &entry, raw);
            continue;
        }
        if (entry.field->flags & IEEE1451_TEDS0_TUPLE_REPEATS) {
            buffer_printf(&label, " %u", ++seen[entry.type]);
        }
        buffer_add_byte(&label, ' ');
        starts[walk.depth + 1] = label.size;
    }
    buffer_free(&label);
}

static void add_texts(struct buffer *out, const struct ieee1451_teds0 *teds)
{
    struct ieee1451_teds0_text text;
    size_t count = 0;

    for (; ieee1451_teds0_text_decode(teds, count, &text) == IEEE1451_OK; count++) {
        start_line(out, text.compressed ? "Compressed text" : "Text");
        if (text.compressed) {
            number_add_hex(out, text.text);
        } else {
            text_for_terminal(out, text.text.data, text.text.size);
        }
        buffer_add_byte(out, '\n');
    }
    if (count == 0 && teds->tail.size > 0) {
        start_line(out, teds->id.access_code == IEEE1451_TEDS0_NAME ? "TCName (bare)" : "Text");
        text_for_terminal(out, teds->tail.data, teds->tail.size);
        buffer_add_byte(out, '\n');
    }
}

bool dot0_text(const struct teds_files *files, struct buffer *out, struct failure *failure)
{
    for (size_t i = 0; i < files->count; i++) {
        const char *path = files->items[i].path;
        char kind[TEDS_NAME_SIZE];
        struct record record;
        if (!record_open_to_show(&files->items[i], &record, failure)) {
            return false;
        }
        const struct ieee1451_teds0_id *id = &record.teds.id;
        dot0_file_stem(id->access_code, 0, kind);
        buffer_add_text(out, i > 0 ? "\n" : "");
        text_for_terminal(out, path, strlen(path));
        buffer_printf(out, ": IEEE %s %s TEDS\n", record_standard(&record), kind);
        start_line(out, "TEDSID");
        buffer_printf(out, "family %d", id->family);
        if (id->member != UINT8_MAX) {
            buffer_printf(out, ".%d", id->member);
        }
        buffer_printf(out, ", version %d, tuple length %d\n", id->version, id->tuple_length);
        add_tuples(out, &record, files->raw);
        add_texts(out, &record.teds);
    }
    return true;
}
