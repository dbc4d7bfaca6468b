/* Which fields each message has, for the encoder and the decoder. */
#ifndef NCAP_MQTT_LAYOUTS_H
#define NCAP_MQTT_LAYOUTS_H

#include "ncap/mqtt/message.h"

#define NS_PER_SECOND 1000000000
#define DURATION_SHIFT 16 /* a duration counts 65536ths of a nanosecond */

enum field {
    FIELD_END,
    FIELD_ERROR,
    FIELD_APP,
    FIELD_NCAP,
    FIELD_TIM,
    FIELD_ONE,     /* a TIM and a channel */
    FIELD_SEVERAL, /* a TIM, a count, the channels */
    FIELD_ACROSS,  /* a count, the TIMs, a count for each, all their channels */
    FIELD_TIMS,    /* a count, the TIMs */
    FIELD_TEXTS,   /* one for each item */
    FIELD_NAME,
    FIELD_PARTING_NAME, /* Keio's alone */
    FIELD_THRESHOLD,
    FIELD_ADDRESS,
    FIELD_MODE,
    FIELD_ACCESS_CODE,
    FIELD_SUBSCRIPTION,
    FIELD_OFFSET,
    FIELD_TEDS,
    FIELD_INTERVAL,
    FIELD_TIMEOUT,
    FIELD_TIME
};

/* Ends in FIELD_END. NULL if we know of no such message. */
const uint8_t *layout_of(unsigned service, unsigned kind);

/* Keio numbers announcements and notifications otherwise. Each leaves other headers alone. */
void header_to_keio(unsigned *service, unsigned *kind);
void header_from_keio(unsigned *service, unsigned *kind);

#endif
