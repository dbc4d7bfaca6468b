/* What each field is when a description leaves it out. */
#ifndef TEDS_DESCRIPTION_DERIVE_H
#define TEDS_DESCRIPTION_DERIVE_H

#include "teds/set/set.h"

/* From the set's other TEDS, and from the model, bits and calibration key that are `given`. */
struct ieee1451_teds2_channel derive_channel(const struct teds_set *set, uint8_t number,
                                             const struct ieee1451_teds2_channel *given);

struct ieee1451_teds2_meta derive_meta(const struct teds_set *set);

#endif
