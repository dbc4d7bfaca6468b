/* How a channel's samples are written out. */
#ifndef NCAP_HOST_VIEW_H
#define NCAP_HOST_VIEW_H

#include "support/buffer.h"

#include <lib1451/components.h>

struct channel_view {
    struct ieee1451_data_format format;
    bool corrected;
    double resolution;       /* about one raw code, in SI; 0 for floats */
    int digits;              /* of a corrected value */
    struct buffer head_json; /* the members before the value */
    struct buffer unit_json;
};

void channel_view_init(struct channel_view *view, const struct ieee1451_channel *channel);
void channel_view_free(struct channel_view *view);

/* Adds one value of a channel's sample, with the digits that its JSON has. */
void parameter_value_text(struct buffer *out, const struct ieee1451_object *parameter,
                          const struct ieee1451_sample *sample, size_t index);

/* Adds a sample of any parameter as one JSON object. `channel` is null unless it is one. */
void parameter_json(struct buffer *out, const struct ieee1451_object *parameter,
                    const struct ieee1451_sample *sample);

#endif
