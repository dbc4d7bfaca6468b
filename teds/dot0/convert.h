/* The TEDS of a 1451.2 STIM as those of a 1451.0 TIM. */
#ifndef TEDS_DOT0_CONVERT_H
#define TEDS_DOT0_CONVERT_H

#include "teds/set/set.h"

#include <lib1451/teds0.h>

struct dot0_image {
    uint8_t access_code;
    uint8_t channel; /* 0 for the TIM itself */
    struct buffer bytes;
};

struct dot0_set {
    struct dot0_image *images;
    size_t count;
    char **losses; /* what is not carried over, a line for each TEDS: "channel-1: ..." */
    size_t loss_count;
};

/*
 * Fills `to`, printing nothing; any thread may call it. `uuid` is NULL, or for 2024 the TIM's 16
 * bytes; without them the STIM's 10 are padded with zeros. It fails, leaving nothing to free, if a
 * TEDS is damaged.
 */
bool dot0_convert(const struct teds_set *from, enum ieee1451_teds0_edition edition,
                  const uint8_t *uuid, struct dot0_set *to, struct failure *failure);

/* The whole TEDS, owned by the set. `data` is NULL if there is none. */
struct ieee1451_bytes dot0_set_find(const struct dot0_set *set, unsigned access_code,
                                    unsigned channel);

void dot0_set_free(struct dot0_set *set);

#endif
