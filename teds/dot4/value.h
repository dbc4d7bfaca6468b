/* The codes of 1451.4 fields as text, in both directions, and their units. */
#ifndef TEDS_DOT4_VALUE_H
#define TEDS_DOT4_VALUE_H

#include "teds/dot4/record.h"

#define DOT4_DAY INT64_C(86400)
#define DOT4_STANDARD_GRAVITY 9.80665
#define DOT4_UNSPECIFIED "unspecified"

/* `measurand` is the word of the section's Measurand, or NULL before it. */
const char *dot4_unit_of(const struct ieee1451_teds4_field *field, const char *measurand);
void dot4_note_measurand(const struct ieee1451_teds4_field *field, uint32_t code,
                         const char **measurand);

/* What the entry's unit is in SI. False if it has no unit, or none that SI knows. */
bool dot4_si_unit(const struct dot4_entry *entry, struct unit *unit);

bool dot4_is_quantity(const struct ieee1451_teds4_field *field);
bool dot4_is_unspecified(const struct dot4_entry *entry);
double dot4_number(const struct dot4_entry *entry);
int64_t dot4_day_seconds(uint32_t day);

/* For people: only the digits that the field's step gives meaning to. */
void dot4_describe(struct buffer *out, const struct dot4_entry *entry);

/* Text that dot4_parse() takes back to the same code. */
void dot4_spell(struct buffer *out, const struct dot4_entry *entry);

/* Sets entry->code from an attribute, and warns if it is rounded. A mistake goes to the document.
 */
void dot4_parse(const struct xml_element *element, struct dot4_entry *entry);

/* Reads a quantity in any unit that fits, giving it in the entry's own. */
bool dot4_quantity_parse(const char *text, const struct dot4_entry *entry, double *value,
                         struct failure *failure);

#endif
