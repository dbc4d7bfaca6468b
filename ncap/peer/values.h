/* Arguments and samples between their C form and the routes' JSON. */
#ifndef NCAP_PEER_VALUES_H
#define NCAP_PEER_VALUES_H

#include "support/buffer.h"

#include <jansson.h>
#include <lib1451/object.h>

/* Start from {0}. The argument points into this, and into the JSON that it was read from. */
struct value {
    struct ieee1451_argument argument;
    struct ieee1451_sample sample;
    struct buffer storage;
};

/* False if the JSON is not of that type. */
bool value_read(struct value *value, enum ieee1451_type type, const json_t *json);
void value_free(struct value *value);

/* NULL for a sample, and for what JSON cannot hold. */
json_t *value_json(const struct ieee1451_argument *argument);

#endif
