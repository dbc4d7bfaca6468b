/* An operation's result, or a publication's content, as JSON. */
#ifndef NCAP_API_ARGUMENT_H
#define NCAP_API_ARGUMENT_H

#include "support/buffer.h"

#include <lib1451/components.h>

/* `source` is the parameter that a sample is of. */
void argument_json(struct buffer *out, const struct ieee1451_object *source,
                   const struct ieee1451_argument *argument);

#endif
