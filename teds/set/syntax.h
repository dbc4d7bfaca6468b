/* Whether a TEDS can be decoded, and if not, why. */
#ifndef TEDS_SET_SYNTAX_H
#define TEDS_SET_SYNTAX_H

#include "teds/set/set.h"

/* Whether a decoder that returned this has filled its result. */
bool is_decoded(enum ieee1451_error error);

/* As ieee1451_teds2_check(), with the cause in words. */
enum ieee1451_error check_syntax(const struct teds_image *image, struct failure *failure);

#endif
