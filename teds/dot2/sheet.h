/* The headline and the curves of a 1451.2 data sheet. */
#ifndef TEDS_DOT2_SHEET_H
#define TEDS_DOT2_SHEET_H

#include "teds/family/family.h"
#include "teds/set/sources.h"

void dot2_sheet(const struct source *source, struct sheet *sheet);

#endif
