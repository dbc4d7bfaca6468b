/* Why a connection to a server failed, in words. */
#ifndef NCAP_CLIENT_TROUBLE_H
#define NCAP_CLIENT_TROUBLE_H

#include "ncap/client/endpoint.h"

#include <openssl/x509_vfy.h>

/* For a certificate that OpenSSL has just refused. */
void trouble_with_certificate(const struct endpoint *endpoint, X509_STORE_CTX *check,
                              struct failure *cause);

/* `status` is that of HTTP, or 0. `detail` is libwebsockets' own text, or NULL. */
void trouble_with_connection(const struct endpoint *endpoint, unsigned status, const char *detail,
                             struct failure *cause);

#endif
