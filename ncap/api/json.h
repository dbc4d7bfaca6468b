/* Small makers of JSON values. Each returns a new reference. */
#ifndef NCAP_API_JSON_H
#define NCAP_API_JSON_H

#include "support/buffer.h"

#include <lib1451/object.h>

#include <jansson.h>

/* null if it is empty. */
json_t *json_text(struct ieee1451_bytes text);

/* Takes the buffer's text, and frees the buffer. */
json_t *json_from_buffer(struct buffer *text);

json_t *json_hex(struct ieee1451_bytes bytes);

/* null unless it is finite. */
json_t *json_finite(double number);

json_t *json_time(int64_t wall_ns);

/* null for NULL. */
json_t *json_tag(const struct ieee1451_object *object);

/* The SI symbol, or null. */
json_t *json_unit(const struct ieee1451_units *units);

/* The familiar unit for values in that range: {"unit", "scale", "offset"}. */
json_t *json_display(const struct ieee1451_units *units, double lower, double upper);

/* Adds any value as text, with every digit of its numbers. */
void json_write(struct buffer *out, const json_t *value);

/* With 15 digits, so that 0.1 stays 0.1. */
void json_write_rounded(struct buffer *out, const json_t *value);

/* The reverse of json_hex(); spaces are allowed. False for anything else. */
bool json_read_hex(const json_t *value, struct buffer *bytes);

#endif
