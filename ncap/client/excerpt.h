/* Parts of valid JSON as they were written, since parsing rounds a wide integer. */
#ifndef NCAP_CLIENT_EXCERPT_H
#define NCAP_CLIENT_EXCERPT_H

#include <lib1451/base.h>

/* Empty if the object has no such member. */
struct ieee1451_bytes excerpt_member(struct ieee1451_bytes object, const char *name);

/* Takes the next item off an array. Empty at its end. */
struct ieee1451_bytes excerpt_next(struct ieee1451_bytes *rest);

#endif
