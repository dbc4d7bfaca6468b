#include "ncap/cli/commands.h"
#include "ncap/cli/display.h"
#include "support/number.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    FIRST_VALUE = 2
};

/* The unit of a bare number: that of --unit, which is known to fit, or else SI. */
static bool assumed_unit(struct session *session, const json_t *channel, struct unit *unit)
{
    const char *text = cli_value(session->call, "unit");

    if (text != NULL) {
        return unit_parse(text, unit, &session->failure);
    }
    if (!channel_unit(channel, unit)) {
        *unit = (struct unit){.si.kind = IEEE1451_UNITS_DIGITAL, .scale = 1};
    }
    return true;
}

static bool make_body(struct session *session, const json_t *channel, struct buffer *body)
{
    const struct cli_call *call = session->call;
    struct unit unit;

    if (!assumed_unit(session, channel, &unit)) {
        return false;
    }
    buffer_add_text(body, "{\"value\": [");
    for (int i = FIRST_VALUE; i < call->operand_count; i++) {
        double value = 0;
        if (!quantity_parse(call->operands[i], &unit, &value, &session->failure)) {
            return false;
        }
        buffer_add_text(body, i > FIRST_VALUE ? ", " : "");
        number_add_double(body, value);
    }
    buffer_add_text(body, "]}");
    return true;
}

static bool check_count(struct session *session, const json_t *channel)
{
    double count = member_number(json_object_get(channel, "data"), "count");
    int given = session->call->operand_count - FIRST_VALUE;

    if (!member_flag(channel, "writable") || count == 0 || count == given) {
        return true;
    }
    return fail(&session->failure, "it takes %g value%s, not %d%s", count, count == 1 ? "" : "s",
                given, count == 1 ? "; quote a value with its unit, as in '12 V'" : "");
}

static bool write_values(struct session *session, const struct display *display)
{
    char route[32];
    struct buffer body = {0};
    struct buffer reply = {0};
    struct buffer out = {0};
    bool done =
        check_count(session, display->channel) && make_body(session, display->channel, &body);

    snprintf(route, sizeof route, "/channels/%u/value", channel_number(display->channel));
    const struct client_request request = {"PUT", route, buffer_bytes(&body)};
    done = done && session->client->request(session->client, &request, &reply, &session->failure) &&
           display_reply(session, display, &reply, &out);
    if (done) {
        fputs(buffer_text(&out), stdout);
    } else {
        failure_prefix(&session->failure, "channel %u", channel_number(display->channel));
    }
    buffer_free(&body);
    buffer_free(&reply);
    buffer_free(&out);
    return done;
}

static bool write_channel(struct session *session, void *context)
{
    const json_t *channel = session_channel(session, session->call->operands[1]);

    (void)context;
    if (channel == NULL) {
        return false;
    }
    json_t *channels = json_pack("[O]", channel);
    struct display *display = displays_for(session, channels);
    bool done = display != NULL && write_values(session, display);
    free(display);
    json_decref(channels);
    return done;
}

static enum exit_status run(const struct cli_call *call)
{
    return session_run(call, NEEDS_STIM, write_channel, NULL);
}

static const struct cli_option options[] = {
    JSON_OPTION,
    UNIT_OPTION,
    SESSION_OPTIONS,
    {0},
};

const struct cli_command write_command = {
    .name = "write",
    .usage = "LINK CHANNEL VALUE... [OPTION...]",
    .summary = "Set an actuator, and print the value that was applied.",
    .details = "A bare number is in SI units; '20 degC' and '50 %' name their own. A series takes\n"
               "all its values. A value outside the channel's range is refused, and nothing is\n"
               "sent.\n",
    .options = options,
    .least_operands = 3,
    .most_operands = CLI_ANY,
    .run = run,
};
