/* Puts a link's failure into words that name the line and the byte. */
#ifndef NCAP_EXPLAIN_FAULT_H
#define NCAP_EXPLAIN_FAULT_H

#include "support/buffer.h"

#include <lib1451/link.h>

/*
 * Adds, for instance, "NACK did not toggle within 1 s after byte 3 of read frame 160, channel 0".
 * `step` is the one that failed, steps[fault->done], or NULL after sense().
 */
void link_fault_describe(struct buffer *out, enum ieee1451_error error,
                         const struct ieee1451_step *step, const struct ieee1451_link_fault *fault);

#endif
