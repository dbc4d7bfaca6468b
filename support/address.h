/* Network addresses, as users write them. */
#ifndef SUPPORT_ADDRESS_H
#define SUPPORT_ADDRESS_H

#include "support/failure.h"

struct listen_address {
    char host[256];
    int port; /* 0 for any that is free */
};

/* "HOST:PORT", with an IPv6 address in brackets. */
bool listen_address_parse(const char *text, struct listen_address *address,
                          struct failure *failure);

/* "localhost", "127.0.0.1", "::1" and their like. */
bool address_is_loopback(const char *host);

#define HTTP_PREFIX "http://"
#define HTTPS_PREFIX "https://"

/* Whether it starts with either prefix, or with the second, in any letter case. */
bool address_is_url(const char *text);
bool address_is_https(const char *text);

#endif
