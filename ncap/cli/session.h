/* What the commands that talk to one STIM share. */
#ifndef NCAP_CLI_SESSION_H
#define NCAP_CLI_SESSION_H

#include "ncap/cli/arguments.h"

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
