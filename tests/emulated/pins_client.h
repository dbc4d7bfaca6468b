/* The NCAP's end of a pins: socket, for stand-ins. It shares no code with the library's. */
#ifndef TESTS_EMULATED_PINS_CLIENT_H
#define TESTS_EMULATED_PINS_CLIENT_H

#include <stddef.h>
#include <stdint.h>

struct pins_client {
    const char *path;
    int socket; /* start with -1 */
};

/*
 * Sends each byte of levels, and replaces it with the STIM's. It connects when it must. With no
 * STIM there every line reads high, as pull-ups would have it.
 */
void pins_exchange(struct pins_client *client, uint8_t *levels, size_t count);

void pins_disconnect(struct pins_client *client);

#endif
