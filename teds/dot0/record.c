#include "teds/dot0/record.h"

#include "support/memory.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NANOSECOND 1e-9

bool dot0_is_of_whole_tim(uint8_t access_code)
{
    return access_code == IEEE1451_TEDS0_META || access_code == IEEE1451_TEDS0_PHY;
}

void dot0_file_stem(uint8_t access_code, unsigned channel, char stem[TEDS_NAME_SIZE])
{
    const char *name = ieee1451_teds0_kind_name(access_code);
    int length = name != NULL ? snprintf(stem, TEDS_NAME_SIZE, "%s", name)
                              : snprintf(stem, TEDS_NAME_SIZE, "code-%d", access_code);

    if (channel != 0) {
        snprintf(stem + length, TEDS_NAME_SIZE - (size_t)length, "-%u", channel);
    }
}

/* A TEDS does not say which channel it is of. "channel-2.bin" and "keio-channel2.hex" do. */
static unsigned channel_in(const char *path, uint8_t access_code)
{
    const char *slash = strrchr(path, '/');
    char stem[TEDS_NAME_SIZE];

    dot0_file_stem(access_code, 0, stem);
    const char *next = strstr(slash != NULL ? slash + 1 : path, stem);
    if (next == NULL || dot0_is_of_whole_tim(access_code)) {
        return 0;
    }
    next += strlen(stem);
    next += *next == '-' || *next == '_';
    unsigned long number = isdigit((unsigned char)*next) ? strtoul(next, NULL, 10) : 0;
    return number <= UINT16_MAX ? (unsigned)number : 0;
}

static bool refuse_cut_tuple(const struct record *record, struct failure *failure)
{
    struct ieee1451_teds0_tuples rest = record->teds.tuples;
    struct ieee1451_teds0_tuple tuple;

    while (ieee1451_teds0_tuple_next(&rest, &tuple)) {
    }
    return fail(failure, "the tuple of type %d at byte %td runs past the end of the data block",
                rest.bytes.data[0], rest.bytes.data - buffer_bytes(&record->file->bytes).data);
}

bool record_open(const struct teds_file *file, struct record *record, struct failure *failure)
{
    struct ieee1451_bytes bytes = buffer_bytes(&file->bytes);
    enum ieee1451_error error = ieee1451_teds0_open(bytes, &record->teds);
    uint32_t length = 0;

    record->file = file;
    record->has_envelope = error != IEEE1451_ERROR_LENGTH;
    record->is_intact = error != IEEE1451_ERROR_CHECKSUM;
    if (!record->has_envelope) {
        error = ieee1451_teds0_open_block(bytes, &record->teds);
    }
    if (error == IEEE1451_ERROR_UNSUPPORTED && !record->has_envelope &&
        bytes.size > IEEE1451_TEDS_LENGTH_SIZE) {
        ieee1451_teds0_tuple_unsigned(
            (struct ieee1451_teds0_tuples){{bytes.data, sizeof length}, 1}, &length);
        return fail(failure, "the length field says %lu bytes follow, but %zu do",
                    (unsigned long)length, bytes.size - IEEE1451_TEDS_LENGTH_SIZE);
    }
    if (error == IEEE1451_ERROR_UNSUPPORTED) {
        return fail(failure, "it does not start with the identifying tuple of a 1451.0 TEDS");
    }
    record->channel = channel_in(file->path, record->teds.id.access_code);
    return ieee1451_teds0_tuples_whole(record->teds.tuples) || refuse_cut_tuple(record, failure);
}

void record_check_envelope(const struct record *record, enum severity checksum, struct tally *tally)
{
    if (!record->has_envelope) {
        tally_note(tally, SEVERITY_WARNING, record->file->path,
                   "a data block with no length or checksum");
    } else if (!record->is_intact) {
        struct teds_checksums sums = teds_checksums(buffer_bytes(&record->file->bytes));
        tally_note(tally, checksum, record->file->path,
                   "wrong checksum: stored %04X, computed %04X", sums.stored, sums.computed);
    }
}

bool record_open_to_show(const struct teds_file *file, struct record *record,
                         struct failure *failure)
{
    if (!record_open(file, record, failure)) {
        failure_prefix(failure, "%s", file->path);
        return false;
    }
    record_check_envelope(record, SEVERITY_WARNING, &(struct tally){0});
    return true;
}

static uint32_t key_for(uint8_t access_code, unsigned channel)
{
    return (uint32_t)channel << 8 | access_code;
}

static uint32_t key_of(const struct record *record)
{
    return key_for(record->teds.id.access_code, record->channel);
}

static int by_key_and_file(const void *left, const void *right)
{
    const struct record *one = left;
    const struct record *other = right;

    if (key_of(one) != key_of(other)) {
        return key_of(one) < key_of(other) ? -1 : 1;
    }
    return (one->file > other->file) - (one->file < other->file);
}

struct records records_of(const struct teds_files *files)
{
    struct records records = {.items = allocate(files->count, sizeof *records.items)};
    struct failure ignored;

    for (size_t i = 0; i < files->count; i++) {
        records.count += record_open(&files->items[i], &records.items[records.count], &ignored);
    }
    qsort(records.items, records.count, sizeof *records.items, by_key_and_file);
    return records;
}

static size_t count_below(const struct records *records, uint32_t key)
{
    size_t low = 0;
    size_t high = records->count;

    while (low < high) {
        size_t middle = (low + high) / 2;
        if (key_of(&records->items[middle]) < key) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

size_t record_find(const struct records *records, uint8_t access_code, unsigned channel,
                   struct record *record)
{
    uint32_t key = key_for(access_code, channel);
    size_t first = count_below(records, key);
    size_t count = count_below(records, key + 1) - first;

    if (count > 0) {
        *record = records->items[first];
    }
    return count;
}

const char *record_standard(const struct record *record)
{
    return record->teds.id.edition == IEEE1451_TEDS0_EDITION_2024 ? "1451.0-2024" : "1451.0-2007";
}

bool unsigned_in(struct ieee1451_teds0_tuples tuples, uint8_t type, uint32_t *number)
{
    return ieee1451_teds0_tuple_unsigned(ieee1451_teds0_tuple_find(tuples, type), number);
}

bool float_in(struct ieee1451_teds0_tuples tuples, uint8_t type, float *number)
{
    return ieee1451_teds0_tuple_float(ieee1451_teds0_tuple_find(tuples, type), number);
}

static bool read_time(const struct ieee1451_teds0_id *id, const struct entry *entry,
                      struct ieee1451_teds0_time *time)
{
    return entry->field->form == IEEE1451_TEDS0_FORM_INSTANT
               ? ieee1451_teds0_tuple_instant(entry->value, time)
               : ieee1451_teds0_tuple_duration(entry->value, id->edition, time);
}

static bool is_readable(const struct ieee1451_teds0_id *id, const struct entry *entry)
{
    size_t size = entry->value.bytes.size;
    struct ieee1451_teds0_time time;
    struct ieee1451_units units;

    switch (entry->field->form) {
    case IEEE1451_TEDS0_FORM_U8:
    case IEEE1451_TEDS0_FORM_U16:
    case IEEE1451_TEDS0_FORM_U32:
        return size >= 1 && size <= sizeof(uint32_t);
    case IEEE1451_TEDS0_FORM_U16_ARRAY:
        return size % sizeof(uint16_t) == 0;
    case IEEE1451_TEDS0_FORM_FLOAT:
        return size == sizeof(float);
    case IEEE1451_TEDS0_FORM_FLOAT_ARRAY:
        return size % sizeof(float) == 0;
    case IEEE1451_TEDS0_FORM_UNITS:
        return ieee1451_teds0_tuple_units(entry->value, &units);
    case IEEE1451_TEDS0_FORM_INSTANT:
    case IEEE1451_TEDS0_FORM_DURATION:
        return read_time(id, entry, &time);
    case IEEE1451_TEDS0_FORM_BLOCK:
        return entry->is_in_place && ieee1451_teds0_tuples_whole(entry->value);
    default:
        return true;
    }
}

struct walk walk_start(const struct record *record)
{
    return (struct walk){.id = &record->teds.id, .rest = {record->teds.tuples}};
}

bool walk_next(struct walk *walk, struct entry *entry)
{
    struct ieee1451_teds0_tuple tuple;

    while (!ieee1451_teds0_tuple_next(&walk->rest[walk->next_depth], &tuple)) {
        if (walk->next_depth == 0) {
            return false;
        }
        walk->next_depth--;
    }
    walk->depth = walk->next_depth;
    *entry = (struct entry){.type = tuple.type,
                            .value = tuple.value,
                            .field = ieee1451_teds0_field_find(walk->id, tuple.type)};
    if (entry->field != NULL) {
        entry->is_in_place = ieee1451_teds0_belongs(entry->field, walk->blocks[walk->depth]);
        entry->is_readable = is_readable(walk->id, entry);
    }
    if (entry_is_block(entry)) {
        walk->next_depth++;
        walk->rest[walk->next_depth] = entry->value;
        walk->blocks[walk->next_depth] = entry->field;
    }
    return true;
}

bool entry_is_block(const struct entry *entry)
{
    return entry->field != NULL && entry->is_readable &&
           entry->field->form == IEEE1451_TEDS0_FORM_BLOCK;
}

size_t entry_count(const struct entry *entry)
{
    if (entry->field->form == IEEE1451_TEDS0_FORM_U16_ARRAY) {
        return entry->value.bytes.size / sizeof(uint16_t);
    }
    return entry->field->form == IEEE1451_TEDS0_FORM_FLOAT_ARRAY
               ? entry->value.bytes.size / sizeof(float)
               : 1;
}

double entry_number(const struct record *record, const struct entry *entry, size_t index)
{
    struct ieee1451_teds0_tuples value = entry->value;
    struct ieee1451_teds0_time time = {0};
    uint32_t number = 0;

    switch (entry->field->form) {
    case IEEE1451_TEDS0_FORM_FLOAT:
    case IEEE1451_TEDS0_FORM_FLOAT_ARRAY:
        return ieee1451_float_get(value.bytes.data, index);
    case IEEE1451_TEDS0_FORM_INSTANT:
    case IEEE1451_TEDS0_FORM_DURATION:
        read_time(&record->teds.id, entry, &time);
        return (time.negative ? -1 : 1) * ((double)time.seconds + time.nanoseconds * NANOSECOND);
    case IEEE1451_TEDS0_FORM_U16_ARRAY:
        value.bytes.data += index * sizeof(uint16_t);
        value.bytes.size = sizeof(uint16_t);
        break;
    default:
        break;
    }
    ieee1451_teds0_tuple_unsigned(value, &number);
    return number;
}

const char *entry_units(const struct entry *entry, char room[IEEE1451_UNITS_SYMBOL_SIZE])
{
    struct ieee1451_units units = {0};

    ieee1451_teds0_tuple_units(entry->value, &units);
    if (ieee1451_units_symbol(&units, room)) {
        return room;
    }
    return units.kind == IEEE1451_UNITS_DIGITAL ? "digital" : "arbitrary";
}

const char *entry_word(const struct record *record, const struct entry *entry)
{
    /* Implementations disagree on whether an event sensor is 2 or 3. */
    static const char *const words[][8] = {
        [IEEE1451_MEANS_CHANNEL_TYPE] = {"sensor", "actuator", "event sensor", "event sensor"},
        [IEEE1451_MEANS_DATA_MODEL] = {"integer", "single", "double", "fraction", "bit sequence",
                                       "long integer", "long fraction", "time"},
        [IEEE1451_MEANS_CALIBRATION_KEY] = {"none", "supplied", NULL, "custom",
                                            "supplied, applied in the TIM", "the TIM's own",
                                            "custom, applied in the TIM"},
    };

    if (entry->field->form != IEEE1451_TEDS0_FORM_U8) {
        return NULL;
    }
    size_t number = (size_t)entry_number(record, entry, 0);
    return number < COUNT_OF(words[0]) ? words[entry->field->meaning][number] : NULL;
}
