/* TEDS as files that initialise a memory, for FPGA vendors' tools and programmers. */
#ifndef TEDS_FORMATS_MEMORY_IMAGE_H
#define TEDS_FORMATS_MEMORY_IMAGE_H

#include "teds/set/set.h"

struct teds_encoding {
    const char *suffix;
    void (*encode)(struct ieee1451_bytes teds, struct buffer *out);
};

/*
 * NULL for any format but these, which all start at address 0:
 * hex, a byte on each line, as $readmemh and hread take them; ihex, Intel HEX; and mif, Quartus's
 * memory initialisation file, 8 bits wide.
 */
const struct teds_encoding *memory_image_encoding(const char *format);

#endif
