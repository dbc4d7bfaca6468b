/* The words for a function block's priority. */
#ifndef NCAP_EXPLAIN_PRIORITY_H
#define NCAP_EXPLAIN_PRIORITY_H

#include <lib1451/function.h>

const char *priority_name(enum ieee1451_priority priority);
bool priority_parse(const char *word, enum ieee1451_priority *priority);

#endif
