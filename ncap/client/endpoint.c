#include "ncap/client/endpoint.h"

#include "support/address.h"
#include "support/files.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define HOST_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_"
#define TOKEN_LIMIT 1024
#define FILE_LIMIT ((size_t)4 * 1024 * 1024)

/* Returns what follows the host, or NULL. */
static const char *read_host(struct endpoint *endpoint, const char *text)
{
    bool bracketed = text[0] == '[';
    const char *host = text + bracketed;
    size_t length = strspn(host, bracketed ? "0123456789abcdefABCDEF:." : HOST_CHARACTERS);

    if (length == 0 || length >= sizeof endpoint->host || (bracketed && host[length] != ']')) {
        return NULL;
    }
    memcpy(endpoint->host, host, length);
    return host + length + bracketed;
}

static const char *read_port(struct endpoint *endpoint, const char *text)
{
    char *end = NULL;

    if (text[0] != ':') {
        endpoint->port = endpoint->tls ? 443 : 80;
        return text;
    }
    long port = strtol(text + 1, &end, 10);
    if (!isdigit((unsigned char)text[1]) || port < 1 || port > UINT16_MAX) {
        return NULL;
    }
    endpoint->port = (int)port;
    return end;
}

static bool read_url(struct endpoint *endpoint, const char *url, struct failure *failure)
{
    if (!address_is_url(url)) {
        return fail(failure, "the address must start with " HTTP_PREFIX " or " HTTPS_PREFIX);
    }
    endpoint->tls = address_is_https(url);
    const char *start = url + strlen(endpoint->tls ? HTTPS_PREFIX : HTTP_PREFIX);
    const char *rest = read_host(endpoint, start);

    rest = rest != NULL ? read_port(endpoint, rest) : NULL;
    if (rest == NULL || (*rest != '\0' && *rest != '/') || strpbrk(rest, "?#") != NULL) {
        return fail(failure,
                    "the address must be like " HTTP_PREFIX "HOST:PORT, with a port from 1 to "
                    "65535, and no user name or query");
    }
    buffer_add(&endpoint->authority, start, (size_t)(rest - start));
    rest += strspn(rest, "/");
    size_t length = strlen(rest);
    while (length > 0 && rest[length - 1] == '/') {
        length--;
    }
    buffer_add(&endpoint->path, rest, length);
    return true;
}

bool endpoint_set_token(struct endpoint *endpoint, const char *text, size_t size,
                        struct failure *failure)
{
    while (size > 0 && isspace((unsigned char)text[size - 1])) {
        size--;
    }
    while (size > 0 && isspace((unsigned char)text[0])) {
        text++;
        size--;
    }
    bool fits = size > 0 && size <= TOKEN_LIMIT;
    for (size_t i = 0; i < size; i++) {
        fits = fits && isgraph((unsigned char)text[i]);
    }
    if (!fits) {
        return fail(failure, "it must hold one token alone: 1 to %d ASCII characters, and no space",
                    TOKEN_LIMIT);
    }
    buffer_add(&endpoint->token, text, size);
    return true;
}

static bool read_token(struct endpoint *endpoint, const char *path, struct failure *failure)
{
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    struct buffer content = {0};
    bool done = file_read(path, FILE_LIMIT, &content, failure);
    const char *text = buffer_text(&content);
    size_t start = strncasecmp(text, byte_order_mark, strlen(byte_order_mark)) == 0
                       ? strlen(byte_order_mark)
                       : 0;

    if (done && !endpoint_set_token(endpoint, text + start, content.size - start, failure)) {
        failure_prefix(failure, "%s", path);
        done = false;
    }
    buffer_free(&content);
    return done;
}

/* libwebsockets carries on without a file that it cannot load, and does not say so. */
static bool check_ca_file(struct endpoint *endpoint, const char *path, struct failure *failure)
{
    struct buffer content = {0};

    if (!endpoint->tls) {
        return fail(failure, "a CA file needs " HTTPS_PREFIX "; " HTTP_PREFIX " is not encrypted");
    }
    bool done = file_read(path, FILE_LIMIT, &content, failure) &&
                (strstr(buffer_text(&content), "CERTIFICATE-----") != NULL ||
                 fail(failure, "%s holds no certificate in PEM form", path));
    buffer_add_text(&endpoint->ca_file, path);
    buffer_free(&content);
    return done;
}

bool endpoint_init(struct endpoint *endpoint, const char *url, const char *token_file,
                   const char *ca_file, struct failure *failure)
{
    *endpoint = (struct endpoint){0};
    bool done = read_url(endpoint, url, failure) &&
                (token_file == NULL || read_token(endpoint, token_file, failure)) &&
                (ca_file == NULL || check_ca_file(endpoint, ca_file, failure));
    if (!done) {
        endpoint_free(endpoint);
    }
    return done;
}

void endpoint_free(struct endpoint *endpoint)
{
    buffer_free(&endpoint->authority);
    buffer_free(&endpoint->path);
    buffer_free(&endpoint->token);
    buffer_free(&endpoint->ca_file);
}

void endpoint_encode(struct buffer *out, const char *path)
{
    for (; *path != '\0'; path++) {
        if (strchr(HOST_CHARACTERS "/", *path) != NULL) {
            buffer_add_byte(out, *path);
        } else {
            buffer_printf(out, "%%%02X", (unsigned char)*path);
        }
    }
}
