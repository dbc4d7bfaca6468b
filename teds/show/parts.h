/* What the text, the JSON and the other forms of a TEDS share. */
#ifndef TEDS_SHOW_PARTS_H
#define TEDS_SHOW_PARTS_H

#include "teds/show/show.h"

/* Whether the image can be decoded, be its checksum right or wrong. */
bool is_showable(const struct teds_image *image, struct failure *failure);

/* False past the last language, or if `image` is NULL. */
bool language_at(const struct teds_image *image, size_t index,
                 struct ieee1451_teds2_identity *identity);

struct identity_text {
    const char *name;
    struct ieee1451_bytes text;
};

/* The texts that the kind has. False past the last. */
bool identity_text_at(enum ieee1451_teds2_kind kind, const struct ieee1451_teds2_identity *identity,
                      size_t index, struct identity_text *text);

/* "2026-01-15T00:00:00Z" */
void add_time(struct buffer *out, uint32_t seconds);

/* Ends the line before, and starts one with its label. */
void add_label(struct buffer *out, const char *format, ...) PRINTF_LIKE(2, 3);

void add_calibration_text(struct buffer *out, const struct teds_image *image,
                          const struct teds_set *set);

#endif
