/* A WebSocket client's subscription: gathers what it hears into messages, and counts losses. */
#ifndef NCAP_WS_SUBSCRIPTION_H
#define NCAP_WS_SUBSCRIPTION_H

#include "ncap/ws/socket.h"

/* An empty tag is everything. */
void subscription_open(struct socket *socket, uint32_t number, const char *tag, uint64_t period_ns,
                       bool binary);

/* NULL if there is none. */
struct subscription *subscription_find(const struct socket *socket, long long number);

/* Sends what it still holds. */
void subscription_close(struct subscription *subscription);

/* For when the client has taken all that waited. */
void subscriptions_catch_up(struct socket *socket);

#endif
