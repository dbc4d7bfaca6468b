/* What the parts of the conversion share. */
#ifndef TEDS_DOT0_CONVERTER_H
#define TEDS_DOT0_CONVERTER_H

#include "teds/dot0/convert.h"

/* One TEDS in the making. */
struct conversion {
    const struct teds_set *from;
    const struct teds_image *image;
    const uint8_t *uuid;
    struct ieee1451_teds0_writer out;
    struct buffer lost;
};

/* Notes something that the new TEDS cannot say, if the old one says it. */
void conversion_lose(struct conversion *conversion, bool is_said, const char *what);

/* Each writes the tuples of one TEDS, and is false if there is to be none. */
bool convert_meta(struct conversion *conversion);
bool convert_channel(struct conversion *conversion);
bool convert_calibration(struct conversion *conversion);
bool convert_identity(struct conversion *conversion);
bool convert_name(struct conversion *conversion);

#endif
