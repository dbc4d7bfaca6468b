/* A build removes only its own kind of file, so a folder may mix the output of two. */
#ifndef TEDS_INPUTS_LEFTOVERS_H
#define TEDS_INPUTS_LEFTOVERS_H

#include "teds/inputs/inputs.h"

/* Notes an error if those inputs, which one operand gave, were built in two forms or standards. */
void check_leftovers(const struct input *inputs, size_t count, struct tally *tally);

#endif
