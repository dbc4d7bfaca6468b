#include "support/address.h"

#include <arpa/inet.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool listen_address_parse(const char *text, struct listen_address *address, struct failure *failure)
{
    const char *colon = strrchr(text, ':');
    char *end = NULL;
    long port = colon != NULL ? strtol(colon + 1, &end, 10) : -1;

    if (port < 0 || port > UINT16_MAX || end == colon + 1 || *end != '\0') {
        return fail(failure, "'%s' is not HOST:PORT, with a port from 0 to 65535", text);
    }
    size_t length = (size_t)(colon - text);
    if (length >= 2 && text[0] == '[' && text[length - 1] == ']') {
        text++;
        length -= 2;
    }
    if (length == 0 || length >= sizeof address->host) {
        return fail(failure, "'%s' names no host; 127.0.0.1 is this machine alone", text);
    }
    *address = (struct listen_address){.port = (int)port};
    memcpy(address->host, text, length);
    return true;
}

bool address_is_loopback(const char *host)
{
    struct in_addr four;
    struct in6_addr six;

    if (strcasecmp(host, "localhost") == 0) {
        return true;
    }
    if (inet_pton(AF_INET, host, &four) == 1) {
        return ntohl(four.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    }
    return inet_pton(AF_INET6, host, &six) == 1 && IN6_IS_ADDR_LOOPBACK(&six);
}

bool address_is_https(const char *text)
{
    return strncasecmp(text, HTTPS_PREFIX, strlen(HTTPS_PREFIX)) == 0;
}

bool address_is_url(const char *text)
{
    return strncasecmp(text, HTTP_PREFIX, strlen(HTTP_PREFIX)) == 0 || address_is_https(text);
}
