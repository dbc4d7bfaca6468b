/* The version that every stored format carries. docs/compatibility.md lists them. */
#ifndef SUPPORT_VERSION_H
#define SUPPORT_VERSION_H

#include "support/failure.h"

/*
 * Whether `found` is the version `known`. If not, the failure names both, and `what` it is, such as
 * "site". Ask before reading on, or a newer file is refused for some word that is new in it.
 */
bool version_check(const char *what, const char *found, int known, struct failure *failure);

#endif
