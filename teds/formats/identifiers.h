/* Channels' names, made safe for generated source. */
#ifndef TEDS_FORMATS_IDENTIFIERS_H
#define TEDS_FORMATS_IDENTIFIERS_H

#include "teds/set/set.h"

#define IDENTIFIER_SIZE 256

struct channel_identifier {
    char text[IDENTIFIER_SIZE]; /* empty if the channel has no name */
    bool shared;                /* another channel's name comes out the same */
};

/* Keeps ASCII letters, as capitals, and digits, and joins their runs with single underscores. */
void identifier_make(struct ieee1451_bytes text, char name[IDENTIFIER_SIZE]);

/* Channel 1 comes first. The caller frees the array. */
struct channel_identifier *channel_identifiers(const struct teds_set *set, unsigned count);

#endif
