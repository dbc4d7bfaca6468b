/* The options and operands that several commands take. */
#ifndef NCAP_CLI_ARGUMENTS_H
#define NCAP_CLI_ARGUMENTS_H

#include "ncap/client/client.h"
#include "support/cli.h"

#define TIMEOUT_OPTION                                                                             \
    {                                                                                              \
        "timeout", 0, "TIME", "the least time allowed for any acknowledge (default 1 s)"           \
    }
#define TRACE_OPTION                                                                               \
    {                                                                                              \
        "trace", 0, "FILE.vcd", "record the pins"                                                  \
    }
#define TOKEN_OPTION                                                                               \
    {                                                                                              \
        "token-file", 0, "FILE", "a server's token (default: $NCAP_TOKEN)"                         \
    }
#define CA_OPTION                                                                                  \
    {                                                                                              \
        "ca-file", 0, "FILE", "trust this certificate or authority for https://"                   \
    }
#define SESSION_OPTIONS TIMEOUT_OPTION, TRACE_OPTION, TOKEN_OPTION, CA_OPTION
#define JSON_OPTION                                                                                \
    {                                                                                              \
        "json", 0, NULL, "print JSON, in SI units"                                                 \
    }

/* False after reporting a misuse. */
bool read_link_options(const struct cli_call *call, struct client_options *options);

/* A whole number from 0 to `most`, in decimal or as 0x hex. */
bool read_whole_number(const char *text, uint64_t most, uint64_t *number);

/* Whether every operand is a link to a STIM's own wires. False after reporting a misuse. */
bool check_wired_links(const struct cli_call *call);

/* False after reporting a misuse. */
bool check_url(const struct cli_call *call, const char *url);

#endif
