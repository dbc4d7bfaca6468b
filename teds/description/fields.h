/* The fixed fields of the Meta-TEDS and the Channel TEDS, as reading and writing both see them. */
#ifndef TEDS_DESCRIPTION_FIELDS_H
#define TEDS_DESCRIPTION_FIELDS_H

#include "teds/description/notation.h"

#include <lib1451/teds2.h>

/* The children of <stim> and <channel> that hold fields, in the order of writing. Ends in NULL. */
extern const char *const field_elements[];

/* The next field of an element at or after *index, which starts at 0. NULL after the last. */
const struct ieee1451_teds2_field *next_field(enum ieee1451_teds2_kind kind, const char *element,
                                              size_t *index);

size_t field_size(const struct ieee1451_teds2_field *field);

/* `unit` is that of the field's element. */
struct float_style field_style(const struct ieee1451_teds2_field *field, const struct unit *unit);

#endif
