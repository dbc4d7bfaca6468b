#include "ncap/cli/commands.h"
#include "ncap/cli/display.h"

#include <stdio.h>
#include <stdlib.h>

static bool read_one(struct session *session, const struct display *display, struct buffer *out)
{
    char route[32];
    const struct client_request request = {"GET", route};
    struct buffer reply = {0};

    snprintf(route, sizeof route, "/channels/%u/value", channel_number(display->channel));
    bool done = session->client->request(session->client, &request, &reply, &session->failure) &&
                display_reply(session, display, &reply, out);
    if (!done) {
        failure_prefix(&session->failure, "channel %u", channel_number(display->channel));
    }
    buffer_free(&reply);
    return done;
}

static bool read_channels(struct session *session, void *context)
{
    json_t *channels = session_channels(session);
    struct display *displays = channels != NULL ? displays_for(session, channels) : NULL;
    struct buffer out = {0};
    bool done = displays != NULL;

    (void)context;
    for (size_t i = 0; done && i < json_array_size(channels); i++) {
        done = read_one(session, &displays[i], &out);
    }
    if (done) {
        fputs(buffer_text(&out), stdout);
    }
    buffer_free(&out);
    free(displays);
    json_decref(channels);
    return done;
}

static enum exit_status run(const struct cli_call *call)
{
    return session_run(call, NEEDS_STIM, read_channels, NULL);
}

static const struct cli_option options[] = {
    JSON_OPTION,
    UNIT_OPTION,
    SESSION_OPTIONS,
    {0},
};

const struct cli_command read_command = {
    .name = "read",
    .usage = "LINK [CHANNEL...] [OPTION...]",
    .summary = "Trigger and read sensors.",
    .details = "With no channel it reads every sensor but the event sensors. It never triggers\n"
               "an actuator.\n",
    .options = options,
    .least_operands = 1,
    .most_operands = CLI_ANY,
    .run = run,
};
