/* What differs between two sets of TEDS, field by field. */
#ifndef TEDS_SHEET_DIFFERENCE_H
#define TEDS_SHEET_DIFFERENCE_H

#include "teds/inputs/inputs.h"

/* Adds nothing if the two hold the same bytes. Files are paired by name, or one with one. */
bool add_differences(const struct input *before, const struct input *after, struct buffer *out,
                     struct failure *failure);

#endif
