/* What an implementation of a STIM needs to know, worked out from its TEDS. */
#ifndef TEDS_LAYOUT_LAYOUT_H
#define TEDS_LAYOUT_LAYOUT_H

#include "teds/set/set.h"

#include <lib1451/stim.h>

struct stim_layout {
    /*
     * The tables of the C core: each channel's type, size and offsets, and each TEDS that exists or
     * may be written, ordered by channel and then address.
     */
    struct ieee1451_stim_config config;
    size_t data_size; /* of the whole data memory */
    struct ieee1451_teds2_meta meta;
    struct ieee1451_teds2_channel *channels; /* decoded; channel 1 comes first */
};

/* The layout points into the set, which must outlive it. After a failure there is nothing to free.
 */
bool stim_layout_make(const struct teds_set *set, struct stim_layout *layout,
                      struct failure *failure);

void stim_layout_free(struct stim_layout *layout);

#endif
