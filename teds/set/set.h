/* The 1451.2 TEDS of one STIM, as bytes, and the files that hold them. */
#ifndef TEDS_SET_SET_H
#define TEDS_SET_SET_H

#include "support/files.h"

#include <lib1451/teds2.h>

struct teds_image {
    enum ieee1451_teds2_kind kind;
    uint8_t address; /* without IEEE1451_READ */
    uint8_t channel;
    struct ieee1451_bytes bytes; /* owned by the set */
};

struct teds_checksums {
    uint16_t stored;
    uint16_t computed;
};

/* The TEDS must be long enough to have a checksum. */
struct teds_checksums teds_checksums(struct ieee1451_bytes teds);

/* Ordered by channel, then address. Start from {0}. */
struct teds_set {
    struct teds_image *images;
    size_t count;
};

/* Copies the bytes, in place of any TEDS already there. The address must be that of a TEDS. */
void teds_set_put(struct teds_set *set, uint8_t address, uint8_t channel,
                  struct ieee1451_bytes bytes);

/* NULL if absent. */
const struct teds_image *teds_set_find(const struct teds_set *set, uint8_t address,
                                       uint8_t channel);

/* Decodes a Channel TEDS. False if it is absent or damaged. */
bool teds_set_channel(const struct teds_set *set, uint8_t number,
                      struct ieee1451_teds2_channel *channel);

void teds_set_free(struct teds_set *set);

/* A TEDS's name without its channel: "meta", "calibration", "extension-176". */
#define TEDS_NAME_SIZE 32
void teds_name(uint8_t address, uint8_t channel, char name[TEDS_NAME_SIZE]);

/* The reverse. False if the name is unknown, or no such TEDS can be on that channel. */
bool teds_address_named(const char *name, uint8_t channel, uint8_t *address);

/* Whether that calibration key lets the NCAP or the STIM write the calibration. */
bool calibration_may_change(uint8_t key);

/* The name with its channel, as files have it: "meta", "calibration-1", "extension-176-2". */
void teds_file_stem(uint8_t address, uint8_t channel, char stem[TEDS_NAME_SIZE]);

/* Reads such a stem from the start of a file's name. Returns what follows it, or NULL. */
const char *teds_file_stem_parse(const char *name, uint8_t *address, uint8_t *channel);

/*
 * Writes meta.bin, channel-1.bin and so on, all or none. TEDS files of other names, left in the
 * folder by an earlier build, are then removed, so that the folder describes one STIM.
 */
bool teds_set_save(const struct teds_set *set, const char *folder, struct failure *failure);

#endif
