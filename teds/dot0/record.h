/* A file of 1451.0, opened, and its tuples told apart. */
#ifndef TEDS_DOT0_RECORD_H
#define TEDS_DOT0_RECORD_H

#include "teds/family/family.h"

#include <lib1451/teds0.h>

#define DOT0_ROOT "teds-1451.0"
#define DOT0_XML_VERSION 1
#define DOT0_STANDARDS "1451.0-2007 1451.0-2024"
#define DOT0_LAYOUTS "nested flat short"

struct record {
    const struct teds_file *file;
    struct ieee1451_teds0 teds;
    bool has_envelope;
    bool is_intact;   /* false if the checksum is wrong */
    unsigned channel; /* the number that ends the file's name, or 0 */
};

/* A wrong checksum, or none, is no failure. The failure does not name the file. */
bool record_open(const struct teds_file *file, struct record *record, struct failure *failure);

/* The same for output: a failure names the file, and what is amiss with the envelope is printed. */
bool record_open_to_show(const struct teds_file *file, struct record *record,
                         struct failure *failure);

/* Notes a missing envelope or a wrong checksum. */
void record_check_envelope(const struct record *record, enum severity checksum,
                           struct tally *tally);

/* The files that open, sorted so that a TEDS is found quickly. Free `items`. */
struct records {
    struct record *items;
    size_t count;
};

struct records records_of(const struct teds_files *files);

/* How many of the files hold that TEDS, and the first of them. */
size_t record_find(const struct records *records, uint8_t access_code, unsigned channel,
                   struct record *record);

const char *record_standard(const struct record *record);

/* Whether the kind never belongs to a channel. */
bool dot0_is_of_whole_tim(uint8_t access_code);

/* "meta", "calibration-1", or "code-128" for a kind that has no name. */
void dot0_file_stem(uint8_t access_code, unsigned channel, char stem[TEDS_NAME_SIZE]);

/* The first tuple of a type. The value stays as it is if there is none. */
bool unsigned_in(struct ieee1451_teds0_tuples tuples, uint8_t type, uint32_t *number);
bool float_in(struct ieee1451_teds0_tuples tuples, uint8_t type, float *number);

struct entry {
    uint8_t type;
    struct ieee1451_teds0_tuples value;
    const struct ieee1451_teds0_field *field; /* NULL if unknown */
    bool is_in_place;
    bool is_readable; /* its value has its field's form; a block must also be in its place */
};

/* Steps through a record's tuples, going into every readable block. */
#define WALK_DEPTH 3
struct walk {
    const struct ieee1451_teds0_id *id;
    struct ieee1451_teds0_tuples rest[WALK_DEPTH];
    const struct ieee1451_teds0_field *blocks[WALK_DEPTH];
    size_t depth; /* of the last entry; 0 is outermost, and has no block */
    size_t next_depth;
};

struct walk walk_start(const struct record *record);
bool walk_next(struct walk *walk, struct entry *entry);

bool entry_is_block(const struct entry *entry);

/* The numbers of a readable entry: one, or an array's. A time is in seconds. */
size_t entry_count(const struct entry *entry);
double entry_number(const struct record *record, const struct entry *entry, size_t index);

/* Of a readable entry of units: their symbol, put in `room`, or the word for none. */
const char *entry_units(const struct entry *entry, char room[IEEE1451_UNITS_SYMBOL_SIZE]);

/* The word for an enumerated value, or NULL. */
const char *entry_word(const struct record *record, const struct entry *entry);

#endif
