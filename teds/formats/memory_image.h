/* TEDS as files that initialise a memory, for FPGA vendors' tools and programmers. */
#ifndef TEDS_FORMATS_MEMORY_IMAGE_H
#define TEDS_FORMATS_MEMORY_IMAGE_H

#include "teds/set/set.h"

/* Each does as teds_set_save(), with its own suffix. Every file starts at address 0. */

/* .hex: a byte on each line, as $readmemh and hread take them. */
bool teds_save_hex(const struct teds_set *set, const char *folder, struct failure *failure);

/* .ihex: Intel HEX. */
bool teds_save_ihex(const struct teds_set *set, const char *folder, struct failure *failure);

/* .mif: Quartus's memory initialisation file, 8 bits wide. */
bool teds_save_mif(const struct teds_set *set, const char *folder, struct failure *failure);

#endif
