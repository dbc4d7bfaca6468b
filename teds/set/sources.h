/* The files and folders of a command line, sorted into the STIMs that they describe. */
#ifndef TEDS_SET_SOURCES_H
#define TEDS_SET_SOURCES_H

#include "teds/set/set.h"

#include <jansson.h>

/*
 * Files belong together if their paths differ only in the TEDS's name: a/meta.bin and
 * a/channel-1.bin, or meta-old.hex and channel-1-old.hex. A file of any other name stands alone.
 */
struct source {
    struct teds_set set;
    char *prefix; /* of every path; the whole path of a file that stands alone */
    char *suffix; /* NULL for such a file, whose channel number in the set means nothing */
    bool whole;   /* from a folder, so all of the STIM's TEDS should be here */
};

/* Start from {0}. */
struct sources {
    struct source *items;
    size_t count;
    json_t *places; /* among the items, by prefix and suffix */
    bool quiet;     /* keeps warnings from stderr */
};

void sources_add(struct sources *sources, const char *path, struct ieee1451_bytes bytes);

/* Call it last, if the files were all of a folder's. */
void sources_mark_whole(struct sources *sources);

void sources_free(struct sources *sources);

/* Where that TEDS was read, or should have been. The caller frees it. */
char *source_path(const struct source *source, uint8_t address, uint8_t channel);

#endif
