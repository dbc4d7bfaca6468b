/* One TEDS, decoded for people or for programs. */
#ifndef TEDS_SHOW_SHOW_H
#define TEDS_SHOW_SHOW_H

#include "teds/set/set.h"

#include <jansson.h>

/* A new object, in SI units. NULL if the bytes do not have the kind's layout. */
json_t *show_json(const struct teds_image *image, struct failure *failure);

/* `set` holds the STIM's other TEDS, from which a calibration takes its units. It may be NULL. */
bool show_text(const struct teds_image *image, const struct teds_set *set, struct buffer *out,
               struct failure *failure);

/* The word that descriptions and JSON use, such as "buffered-sensor". NULL if there is none. */
const char *channel_type_name(uint8_t type);
const char *data_model_name(uint8_t model);
const char *group_type_name(uint8_t type);
const char *calibration_key_name(uint8_t key);
const char *units_kind_name(uint8_t kind);
const char *language_name(uint8_t code); /* ISO 639: "en" */

/* Whichever of those the field's meaning calls for. */
const char *field_value_name(const struct ieee1451_teds2_field *field, uint32_t value);

#endif
