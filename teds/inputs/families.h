/* Every standard that the commands know. */
#ifndef TEDS_INPUTS_FAMILIES_H
#define TEDS_INPUTS_FAMILIES_H

#include "teds/family/family.h"

/* Ends with NULL. */
extern const struct family *const families[];

/* The family of a --standard. NULL, saying what is allowed, if there is none. */
const struct family *family_named(const char *standard, struct failure *failure);

#endif
