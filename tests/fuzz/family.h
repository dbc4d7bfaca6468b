/* What the targets of the three TEDS families share. */
#ifndef TESTS_FUZZ_FAMILY_H
#define TESTS_FUZZ_FAMILY_H

#include "teds/family/family.h"
#include "tests/fuzz/fuzz.h"

/* Stands between the parts of an input. */
#define FUZZ_PART "\n@@\n"

/*
 * Adds up to 16 files, each a part that starts with its name on a line. Mutations would never get
 * past a TEDS's length and checksum, so both are put right unless the name ends in "!".
 */
void fuzz_take_files(struct ieee1451_bytes *input, struct teds_files *files);

/* Adds those whose names are of 1451.2 TEDS. */
void fuzz_fill_set(const struct teds_files *files, struct teds_set *set);

/* Whether every file has a right length and checksum. */
bool fuzz_are_sealed(const struct teds_files *files);

/*
 * Checks the files and shows them in every form. If they are `intact`, XML that is shown must build
 * back to the same bytes.
 */
void fuzz_show(const struct family *family, const struct teds_files *files, bool intact);

#endif
