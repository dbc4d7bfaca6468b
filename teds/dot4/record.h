/* A 1451.4 TEDS, decoded into a list that can be searched and walked again. */
#ifndef TEDS_DOT4_RECORD_H
#define TEDS_DOT4_RECORD_H

#include "teds/family/family.h"

#include <lib1451/teds4.h>

#define DOT4_CHARACTER_BITS 7

#define DOT4_MOST_BYTES 65536 /* of a stream */

enum dot4_kind {
    DOT4_SECTION,
    DOT4_FIELD,
    DOT4_ENTER,
    DOT4_LEAVE
};

struct dot4_entry {
    enum dot4_kind kind;
    const struct ieee1451_teds4_section *section;
    const struct ieee1451_teds4_field *field; /* around an element, its count */
    uint32_t code;                            /* around an element, its index */
    const char *unit;                         /* the field's own, or its measurand's */
};

struct dot4_record {
    const char *path;
    struct ieee1451_teds4_image image;
    struct ieee1451_teds4_stream stream;
    struct ieee1451_teds4_outline outline;
    enum ieee1451_teds4_status unpacked;
    enum ieee1451_teds4_status decoded;
    struct dot4_entry *entries;
    size_t count;
};

/* False if not even the Basic TEDS is there. Free the record either way. */
bool dot4_record_read(const struct teds_file *file, struct dot4_record *record,
                      struct failure *failure);
void dot4_record_free(struct dot4_record *record);

/* IEEE1451_TEDS4_ANY for NULL, or a name that no container has. */
enum ieee1451_teds4_container dot4_container_named(const char *name);

/* The first field of that name, or NULL; and its value, or NAN. */
const struct dot4_entry *dot4_find(const struct dot4_record *record, const char *name);
double dot4_value(const struct dot4_record *record, const char *name);

/* Whether the physical value follows from the two ranges, rather than from a sensor's own law. */
bool dot4_maps_ranges(const struct dot4_record *record);

void dot4_user_text(const struct dot4_record *record, struct buffer *out);

/* Where the stream ends, without the zeros that trail after bit `from`. */
uint32_t dot4_used_bits(const struct ieee1451_teds4_stream *stream, uint32_t from);

/* When the next calibration is due, in seconds since 1970. False if the TEDS does not say. */
bool dot4_due(const struct dot4_record *record, int64_t *due);
bool dot4_is_overdue(int64_t due);

#endif
