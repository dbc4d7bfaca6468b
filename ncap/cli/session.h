/* What the commands that talk to one STIM share. */
#ifndef NCAP_CLI_SESSION_H
#define NCAP_CLI_SESSION_H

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

struct session {
    const struct cli_call *call;
    struct client *client;
    json_t *stim;     /* as its route describes it */
    size_t damaged;   /* how many of its TEDS are */
    json_t *warnings; /* their errors, until session_warn() */
    struct failure failure;
};

enum session_need {
    NEEDS_STIM,
    NEEDS_LINK_ONLY
};

/* Opens the link that is the first operand, runs `work`, and reports its failure. */
enum exit_status session_run(const struct cli_call *call, enum session_need need,
                             bool (*work)(struct session *session, void *context), void *context);

/* False after reporting a misuse. */
bool read_link_options(const struct cli_call *call, struct client_options *options);

/* A whole number from 0 to `most`, in decimal or as 0x hex. */
bool read_whole_number(const char *text, uint64_t most, uint64_t *number);

/* The channel that a number or a name stands for. NULL on failure. */
const json_t *session_channel(struct session *session, const char *word);

/*
 * A new array of the channels that the operands after the link name. With none, it holds the
 * sensors that a trigger samples at once. NULL on failure.
 */
json_t *session_channels(struct session *session);

/* A TEDS's entry in the STIM's description, or NULL. */
const json_t *session_listed_teds(const struct session *session, uint8_t address, uint8_t channel);

unsigned channel_number(const json_t *channel);

/* Warns once of each damaged TEDS that the failure does not name. session_run() ends with it. */
void session_warn(struct session *session);

#endif
