/* An NCAP on an MQTT broker, as IEEE 1451.1.6 has it. See docs/mqtt.md. */
#ifndef NCAP_MQTT_BINDING_H
#define NCAP_MQTT_BINDING_H

#include "ncap/host/host.h"
#include "ncap/mqtt/message.h"

/* An id for whatever STIM is on one link, in place of the derived one. */
struct fixed_id {
    const char *stim; /* its name or number */
    struct message_id id;
};

/* Nothing that it points to is copied. */
struct binding_options {
    const char *url;           /* mqtt[s]://[USER@]HOST[:PORT]/LOCATION/NAME */
    const char *password_file; /* each may be NULL */
    const char *ca_file;
    enum message_dialect dialect;
    bool writes;
    uint64_t period_ns; /* of the data topics; 0 for a second */
    bool has_id;
    struct message_id id;
    struct fixed_id *fixed_ids;
    size_t fixed_id_count;
};

/* Whether the URL and its files will do. Nothing is connected. */
bool binding_check(const struct binding_options *options, struct failure *failure);

/* Call it when the host has all its stations. It ends with the host. */
bool binding_start(struct host *host, const struct binding_options *options,
                   struct failure *failure);

#endif
