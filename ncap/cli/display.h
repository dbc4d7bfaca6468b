/* Samples as text for people. */
#ifndef NCAP_CLI_DISPLAY_H
#define NCAP_CLI_DISPLAY_H

#include "ncap/cli/session.h"
#include "teds/quantity/quantity.h"
#include "teds/show/familiar.h"

#define UNIT_OPTION                                                                                \
    {                                                                                              \
        "unit", 0, "UNIT", "use this unit, such as degC, where it fits"                            \
    }

struct display {
    const json_t *channel;
    struct familiar_unit unit;
    double resolution;
    bool verbatim; /* numbers keep the digits of the JSON */
};

/* One for each channel, in its familiar unit or that of --unit. NULL on failure; free() it. */
struct display *displays_for(struct session *session, const json_t *channels);

/* False if the channel has no SI unit. */
bool channel_unit(const json_t *channel, struct unit *unit);

/* Whether values in `unit` can stand for the channel's. */
bool unit_fits(const struct unit *unit, const json_t *channel);

/* The channel's name, or "channel 3". */
void display_name(struct buffer *out, const json_t *channel);

/* The numbers alone, with a space between those of a series. */
void display_numbers(struct buffer *out, const struct display *display, const json_t *sample);

/* "temperature: 20 °C", with any doubt about its quality. */
void display_sample(struct buffer *out, const struct display *display, const json_t *sample);

/* Adds a reply that holds one sample: as it is for --json, else as a line of text. */
bool display_reply(struct session *session, const struct display *display,
                   const struct buffer *reply, struct buffer *out);

#endif
