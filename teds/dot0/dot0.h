/* The parts of 1451.0's row in the table of families. */
#ifndef TEDS_DOT0_DOT0_H
#define TEDS_DOT0_DOT0_H

#include "teds/dot0/record.h"
#include "teds/show/familiar.h"

bool dot0_text(const struct teds_files *files, struct buffer *out, struct failure *failure);
bool dot0_json(const struct teds_files *files, json_t *array, struct failure *failure);
bool dot0_xml(const struct teds_files *files, struct buffer *out, struct failure *failure);
void dot0_check(const struct teds_files *files, struct tally *tally);
void dot0_sheet(const struct teds_files *files, struct sheet *sheet);

/* The unit that suits a channel's limits, or its series. Without units it changes no number. */
struct familiar_unit dot0_unit(struct ieee1451_teds0_tuples channel, bool is_series);

/* Adds the files that a DOT0_ROOT document spells out. Mistakes stay in the document. */
void dot0_read_xml(const struct xml_element *root, struct teds_files *files);

/* Writes the tuple of a field that is no block, from the text of its XML value. */
bool dot0_put_value(struct ieee1451_teds0_writer *out, const struct ieee1451_teds0_field *field,
                    const char *text, enum ieee1451_teds0_units_layout layout,
                    struct failure *failure);

extern const struct family dot0_family;

#endif
