#include "ncap/client/trouble.h"

#include "support/address.h"

#include <libwebsockets.h>
#include <string.h>

#define REFUSED "cannot connect with TLS: the server's certificate is refused: "

void trouble_with_certificate(const struct endpoint *endpoint, X509_STORE_CTX *check,
                              struct failure *cause)
{
    int error = X509_STORE_CTX_get_error(check);
    const char *words = X509_verify_cert_error_string(error);

    switch (error) {
    case X509_V_ERR_HOSTNAME_MISMATCH:
    case X509_V_ERR_IP_ADDRESS_MISMATCH:
        failure_set(cause, REFUSED "it is not for %s", endpoint->host);
        break;
    case X509_V_ERR_DEPTH_ZERO_SELF_SIGNED_CERT:
    case X509_V_ERR_SELF_SIGNED_CERT_IN_CHAIN:
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY:
    case X509_V_ERR_UNABLE_TO_VERIFY_LEAF_SIGNATURE:
        failure_set(cause, REFUSED "%s; %s", words,
                    endpoint->ca_file.size > 0
                        ? "the CA file holds neither it nor its authority"
                        : "to trust it, give it or its authority as ca-file");
        break;
    default:
        failure_set(cause, REFUSED "%s", words);
        break;
    }
}

/* Where the library's text tells a user nothing, this says what it means. */
static const char *plain_words(const struct endpoint *endpoint, const char *detail)
{
    if (detail == NULL) {
        return "no cause is known";
    }
    if (strcmp(detail, "Unable to connect") == 0) {
        return "nothing listens there, or it cannot be reached";
    }
    if (strstr(detail, "SSL err") != NULL) {
        return "the handshake failed; if the server has no TLS, write " HTTP_PREFIX;
    }
    if (strcmp(detail, "read failed") == 0 && !endpoint->tls) {
        return "the server hung up; if it has TLS, write " HTTPS_PREFIX;
    }
    return detail;
}

void trouble_with_connection(const struct endpoint *endpoint, unsigned status, const char *detail,
                             struct failure *cause)
{
    if (status == HTTP_STATUS_UNAUTHORIZED) {
        failure_set(cause, endpoint->token.size > 0 ? "the server refused the token"
                                                    : "the server needs a token");
    } else if (status != 0) {
        failure_set(cause, "the server refused a WebSocket, with HTTP status %u", status);
    } else {
        failure_set(cause, "cannot connect%s: %s", endpoint->tls ? " with TLS" : "",
                    plain_words(endpoint, detail));
    }
}
