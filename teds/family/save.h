/* Writes the files of a build. */
#ifndef TEDS_FAMILY_SAVE_H
#define TEDS_FAMILY_SAVE_H

#include "teds/family/family.h"

#define PLAIN_FORMATS "bin hex ihex mif"

/* All or none. The formats hex, ihex and mif replace each name's suffix; any other is binary. */
bool save_files(const struct family *family, const struct teds_files *files, const char *format,
                const char *folder, struct failure *failure);

#endif
