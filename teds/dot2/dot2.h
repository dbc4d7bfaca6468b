/* IEEE 1451.2, as the commands see it. */
#ifndef TEDS_DOT2_DOT2_H
#define TEDS_DOT2_DOT2_H

#include "teds/family/family.h"

extern const struct family dot2_family;

#endif
