/* What the writers of a description's parts share. Every TEDS given to them can be decoded. */
#ifndef TEDS_DESCRIPTION_AUTHOR_H
#define TEDS_DESCRIPTION_AUTHOR_H

#include "teds/description/notation.h"
#include "teds/set/syntax.h"
#include "teds/xml/writer.h"

/* Puts the word, or the number if the word is NULL. */
void put_named(struct xml_writer *xml, const char *name, const char *word, uint32_t number);
void put_unless_zero(struct xml_writer *xml, const char *name, uint32_t number);
void put_text(struct xml_writer *xml, const char *name, struct ieee1451_bytes text, bool escapes);

/* These two empty the buffer. A rounded number is put as `familiar` only if that says the same. */
void put_buffer(struct xml_writer *xml, const char *name, struct buffer *value);
void put_rounded(struct xml_writer *xml, const char *name, struct buffer *familiar,
                 bool (*parse)(const char *text, double *value, struct failure *failure),
                 uint32_t number);

/* A decoded Meta-TEDS or Channel TEDS, beside what a description without its fields would give. */
struct record {
    enum ieee1451_teds2_kind kind;
    const void *actual;
    const void *derived;
};

/* The fields that differ: as attributes of the open <stim> or <channel>, and as its children. */
void write_own_fields(struct xml_writer *xml, const struct record *record, const char *owner);
void write_field_elements(struct xml_writer *xml, const struct record *record);

/* The unit that <range> is written in. */
struct unit range_unit(const struct ieee1451_teds2_channel *channel);

/* `image` may be NULL. `named_elsewhere` leaves out what <channel name> or <group name> says. */
void write_identities(struct xml_writer *xml, const struct teds_image *image, bool named_elsewhere);
void write_calibration(struct xml_writer *xml, const struct teds_image *image, bool actuator,
                       const struct unit *unit);
void write_free_form(struct xml_writer *xml, const struct teds_set *set, uint8_t channel);

#endif
