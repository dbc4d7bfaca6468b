#include "ncap/mqtt/broker.h"

#include "support/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PLAIN_SCHEME "mqtt://"
#define TLS_SCHEME "mqtts://"
#define FORM "a broker's address is mqtt[s]://[USER@]HOST[:PORT]"
#define HOST_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_"

static bool has_scheme(const char *text, const char *scheme)
{
    return strncmp(text, scheme, strlen(scheme)) == 0;
}

/* Whether it starts with mqtt:// or mqtts://. */
static bool broker_is_url(const char *text)
{
    return has_scheme(text, PLAIN_SCHEME) || has_scheme(text, TLS_SCHEME);
}

static bool keep(char *field, size_t room, const char *text, size_t size)
{
    if (size >= room) {
        return false;
    }
    memcpy(field, text, size);
    field[size] = '\0';
    return true;
}

static bool read_user(struct broker_address *address, const char **text, struct failure *failure)
{
    const char *at = strrchr(*text, '@');

    if (at == NULL) {
        return true;
    }
    size_t size = (size_t)(at - *text);
    if (strcspn(*text, ":/") < size) {
        return fail(failure, FORM "; a password goes in a file, or in $NCAP_MQTT_PASSWORD");
    }
    if (size == 0 || !keep(address->user, sizeof address->user, *text, size)) {
        return fail(failure, "a broker's user name has 1 to 255 bytes");
    }
    *text = at + 1;
    return true;
}

static bool read_place(struct broker_address *address, const char *text, struct failure *failure)
{
    bool bracketed = *text == '[';
    const char *host = bracketed ? text + 1 : text;
    size_t size = strspn(host, bracketed ? HOST_CHARACTERS ":%" : HOST_CHARACTERS);

    text = host + size;
    if (size == 0 || !keep(address->host, sizeof address->host, host, size) ||
        (bracketed && *text++ != ']')) {
        return fail(failure, FORM);
    }
    address->port = address->tls ? 8883 : 1883;
    if (*text == ':') {
        size_t digits = strspn(++text, "0123456789");
        long port = digits > 0 ? strtol(text, NULL, 10) : 0;
        if (port < 1 || port > UINT16_MAX) {
            return fail(failure, "a broker's port is a number from 1 to 65535");
        }
        address->port = (int)port;
        text += digits;
    }
    if (*text != '\0' && *text != '/') {
        return fail(failure, FORM);
    }
    text += strspn(text, "/");
    for (size = strlen(text); size > 0 && text[size - 1] == '/';) {
        size--;
    }
    snprintf(address->url, sizeof address->url, bracketed ? "%s[%s]:%d" : "%s%s:%d",
             address->tls ? TLS_SCHEME : PLAIN_SCHEME, address->host, address->port);
    return keep(address->path, sizeof address->path, text, size) ||
           fail(failure, "what follows the broker's address is longer than 255 bytes");
}

static bool read_password(struct broker_address *address, const char *path, struct failure *failure)
{
    const char *inherited = getenv("NCAP_MQTT_PASSWORD");
    struct buffer text = {0};

    if (address->user[0] == '\0') {
        return path == NULL || fail(failure, "a password needs a user: mqtts://USER@HOST");
    }
    buffer_add_text(&text, path == NULL && inherited != NULL ? inherited : "");
    bool good = path == NULL || file_read(path, sizeof address->password, &text, failure);
    size_t size = strcspn(buffer_text(&text), "\r\n");
    if (good && path != NULL && size == 0) {
        good = fail(failure, "%s: the first line holds no password", path);
    }
    good = good && (keep(address->password, sizeof address->password, buffer_text(&text), size) ||
                    fail(failure, "the broker's password is too long"));
    buffer_free(&text);
    return good;
}

static bool read_ca_file(struct broker_address *address, const char *path, struct failure *failure)
{
    struct buffer content = {0};

    if (!address->tls) {
        return path == NULL || fail(failure, "a CA file needs an mqtts:// address");
    }
    path = path != NULL ? path : getenv("NCAP_MQTT_CA_FILE");
    if (path == NULL || *path == '\0') {
        return true;
    }
    bool readable = file_read(path, 16 * BROKER_MESSAGE_LIMIT, &content, failure);
    buffer_free(&content);
    return readable && (keep(address->ca_file, sizeof address->ca_file, path, strlen(path)) ||
                        fail(failure, "the CA file's path is too long"));
}

bool broker_address_init(struct broker_address *address, const char *url, const char *password_file,
                         const char *ca_file, struct failure *failure)
{
    *address = (struct broker_address){.tls = has_scheme(url, TLS_SCHEME)};
    if (!HAVE_MQTT) {
        return fail(failure, "this ncap was built without MQTT; install libmosquitto-dev, "
                             "and configure again");
    }
    if (!broker_is_url(url)) {
        return fail(failure, FORM);
    }
    const char *rest = url + strlen(address->tls ? TLS_SCHEME : PLAIN_SCHEME);
    return read_user(address, &rest, failure) && read_place(address, rest, failure) &&
           read_password(address, password_file, failure) &&
           read_ca_file(address, ca_file, failure);
}
