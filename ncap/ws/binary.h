/* Samples in the binary form that docs/websocket.md lays out. */
#ifndef NCAP_WS_BINARY_H
#define NCAP_WS_BINARY_H

#include "support/buffer.h"

#include <lib1451/object.h>

#define BINARY_VERSION 1

/* The runs that one message has opened. Start from {0}. */
struct binary_writer {
    struct binary_run *runs;
    size_t count;
    size_t last;
};

void binary_begin(struct binary_writer *writer, struct buffer *message, uint32_t subscription);
void binary_add(struct binary_writer *writer, struct buffer *message,
                const struct ieee1451_object *source, const struct ieee1451_sample *sample);
void binary_free(struct binary_writer *writer);

#endif
