/* Puts the driver's faults into words. */
#ifndef NCAP_EXPLAIN_EXPLAIN_H
#define NCAP_EXPLAIN_EXPLAIN_H

#include "support/buffer.h"

#include <lib1451/function.h>

/* `fault` may be NULL. */
void explain_fault(struct buffer *out, enum ieee1451_error error,
                   const struct ieee1451_fault *fault);

/* Names the block whose ownership refuses an operation on `target`. False if none is known. */
bool explain_owner(struct buffer *out, const struct ieee1451_object *target);

/* For a call that was refused as its actuator is owned or locked. False for any other. */
bool explain_refusal(struct buffer *out, const struct ieee1451_call *call);

/* For a TEDS whose `error` is set. */
void explain_teds(struct buffer *out, const struct ieee1451_driver_teds *teds);

#endif
