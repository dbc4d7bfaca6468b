/* What the readers of numbers, units and dates share. */
#ifndef TEDS_QUANTITY_SCAN_H
#define TEDS_QUANTITY_SCAN_H

#include "teds/quantity/quantity.h"

#include <locale.h>

/* A copy to free: trimmed, and with typographic and full-width characters in ASCII. */
char *scan_plain_copy(const char *text);

/* So that the user's locale never changes what a file means. */
locale_t scan_locale(void);

/* Reads the number that plain text starts with, and moves past it. */
bool scan_number(const char **text, double *number, struct failure *failure);

/* One name or symbol, with its prefix: "kPa", "psi". */
bool unit_named(const char *name, struct unit *unit, struct failure *failure);

/* One without a prefix, from the UDUNITS database, which the first call loads. */
bool unit_from_database(const char *name, struct unit *unit, struct failure *failure);

/* Why that name is never read, as the rest of a sentence that starts with it; or NULL. */
const char *unit_refusal(const char *name);

/* What to write for a name that, with `rest` after it, could measure two things; or NULL. */
const char *unit_doubt(const char *name, const char *rest);

#endif
