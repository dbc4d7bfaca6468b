/* Publications as JSON. */
#ifndef NCAP_WS_EVENTS_H
#define NCAP_WS_EVENTS_H

#include "ncap/host/host.h"

void tag_as_utf8(struct buffer *out, const struct ieee1451_object *object);

/* A sample's JSON object, with the tag in it. */
void tagged_sample_json(struct buffer *out, const struct ieee1451_object *parameter,
                        const struct ieee1451_sample *sample);

/* Ends an open JSON object with "event", "tag" and the details. */
void event_add_members(struct buffer *out, const struct ieee1451_publication *publication);

#endif
