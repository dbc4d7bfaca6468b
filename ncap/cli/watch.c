#include "ncap/cli/commands.h"
#include "ncap/cli/display.h"
#include "support/memory.h"
#include "support/text.h"

#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DEFAULT_RATE 1.0
#define PATIENCE_MS 500

struct watcher {
    struct client_watch watch;
    struct session *session;
    struct display *displays;
    uint64_t count; /* of each channel; 0 for no end */
    uint64_t *printed;
    size_t finished;
    struct buffer lines; /* not yet written */
    bool failed;
};

static void add_csv_text(struct buffer *out, const char *text)
{
    text_for_csv(out, text, strlen(text));
}

static void add_csv(struct buffer *out, const struct display *display, const json_t *sample)
{
    add_csv_text(out, member_text(sample, "time"));
    buffer_printf(out, ",%u,", channel_number(sample));
    add_csv_text(out, member_text(sample, "name"));
    buffer_add_byte(out, ',');
    display_numbers(out, display, sample);
    buffer_add_byte(out, ',');
    add_csv_text(out, display->unit.symbol);
    buffer_printf(out, ",%.0f,", member_number(sample, "seq"));
    add_csv_text(out, member_text(sample, "quality"));
}

static void print_sample(struct watcher *watcher, const struct display *display,
                         const struct buffer *text, const json_t *sample)
{
    const struct cli_call *call = watcher->session->call;
    struct buffer *line = &watcher->lines;

    if (cli_value(call, "json") != NULL) {
        buffer_add(line, text->data, text->size);
    } else if (cli_value(call, "csv") != NULL) {
        add_csv(line, display, sample);
    } else {
        const char *time = member_text(sample, "time");
        text_for_terminal(line, time, strlen(time));
        buffer_add_text(line, "  ");
        display_sample(line, display, sample);
    }
    buffer_add_byte(line, '\n');
}

static bool receive(struct client_watch *watch, const struct buffer *text)
{
    struct watcher *watcher = CONTAINER_OF(watch, struct watcher, watch);
    json_t *sample = client_parse(text, &watcher->session->failure);

    if (sample == NULL) {
        watcher->failed = true;
        return false;
    }
    session_warn(watcher->session);
    for (size_t i = 0; i < watch->channel_count; i++) {
        bool wants_more = watcher->count == 0 || watcher->printed[i] < watcher->count;
        if (watch->channels[i] == channel_number(sample) && wants_more) {
            print_sample(watcher, &watcher->displays[i], text, sample);
            watcher->finished += ++watcher->printed[i] == watcher->count;
        }
    }
    json_decref(sample);
    return watcher->finished < watch->channel_count;
}

/* The host takes signals in its loop. While a stalled reader holds that up, they kill instead. */
static void await_room(void)
{
    struct pollfd output = {.fd = STDOUT_FILENO, .events = POLLOUT};
    sigset_t none;

    if (poll(&output, 1, PATIENCE_MS) == 0) {
        sigemptyset(&none);
        ppoll(&output, 1, NULL, &none);
    }
}

/* In pieces that a pipe with room takes at once. */
static bool flush(struct client_watch *watch)
{
    struct buffer *lines = &CONTAINER_OF(watch, struct watcher, watch)->lines;
    bool written = true;

    for (size_t at = 0; written && at < lines->size; at += PIPE_BUF) {
        size_t size = lines->size - at < PIPE_BUF ? lines->size - at : PIPE_BUF;
        await_room();
        written = fwrite(lines->data + at, 1, size, stdout) == size && fflush(stdout) == 0;
    }
    buffer_truncate(lines, 0);
    return written;
}

/* A CSV is for programs as much as for people, so it is in SI unless --unit says otherwise. */
static void prefer_si(struct display *display, const struct cli_call *call)
{
    const char *text = cli_value(call, "unit");
    struct failure ignored;
    struct unit unit;

    if (text == NULL || !unit_parse(text, &unit, &ignored) || !unit_fits(&unit, display->channel)) {
        display->unit = (struct familiar_unit){.scale = 1};
        display->verbatim = true;
        text = member_text(display->channel, "unit");
    }
    snprintf(display->unit.symbol, sizeof display->unit.symbol, "%s", text);
    display->resolution /= 100;
}

static bool may_watch(struct watcher *watcher, size_t index)
{
    const json_t *channel = watcher->displays[index].channel;
    const json_t *damage = json_object_get(channel, "error");
    struct failure *failure = &watcher->session->failure;

    /* A server would take the subscription, and never send a sample. */
    if (damage != NULL) {
        return fail(failure, "%s", member_text(damage, "message"));
    }
    for (size_t i = 0; i < index; i++) {
        if (watcher->displays[i].channel == channel) {
            return fail(failure, "channel %u is named twice", channel_number(channel));
        }
    }
    return member_flag(channel, "readable") ||
           fail(failure, "channel %u is an actuator, not a sensor", channel_number(channel));
}

static bool watch_displays(struct watcher *watcher, size_t count)
{
    struct session *session = watcher->session;
    bool as_csv = cli_value(session->call, "csv") != NULL;
    unsigned *numbers = allocate(count, sizeof *numbers);
    bool done = true;

    for (size_t i = 0; i < count && done; i++) {
        struct display *display = &watcher->displays[i];
        numbers[i] = channel_number(display->channel);
        done = may_watch(watcher, i);
        if (as_csv) {
            prefer_si(display, session->call);
        }
    }
    if (done && as_csv) {
        buffer_add_text(&watcher->lines, "time,channel,name,value,unit,seq,quality\n");
    }
    watcher->printed = allocate(count, sizeof *watcher->printed);
    watcher->watch.channels = numbers;
    watcher->watch.channel_count = count;
    done = done && session->client->watch(session->client, &watcher->watch, &session->failure);
    flush(&watcher->watch);
    if (watcher->watch.missed > 0) {
        report("warning: %" PRIu64 " samples were missed: the rate is more than the link keeps up",
               watcher->watch.missed);
    }
    buffer_free(&watcher->lines);
    free(watcher->printed);
    free(numbers);
    return done && !watcher->failed;
}

static bool watch_channels(struct session *session, void *context)
{
    struct watcher *watcher = context;
    json_t *channels = session_channels(session);

    watcher->session = session;
    watcher->displays = channels != NULL ? displays_for(session, channels) : NULL;
    bool done = watcher->displays != NULL && watch_displays(watcher, json_array_size(channels));
    free(watcher->displays);
    json_decref(channels);
    return done;
}

static enum exit_status run(const struct cli_call *call)
{
    struct watcher watcher = {.watch = {.rate = DEFAULT_RATE, .receive = receive, .idle = flush}};
    struct failure failure = {"it must be more than 0"};
    const char *rate = cli_value(call, "rate");
    const char *count = cli_value(call, "count");

    if (rate != NULL && strcmp(rate, "max") == 0) {
        watcher.watch.rate = 0;
    } else if (rate != NULL &&
               (!frequency_parse(rate, &watcher.watch.rate, &failure) || watcher.watch.rate == 0)) {
        return cli_misuse(call, "--rate: %s", failure.message);
    }
    if (count != NULL &&
        (!read_whole_number(count, UINT64_MAX, &watcher.count) || watcher.count == 0)) {
        return cli_misuse(call, "--count must be a whole number from 1, not '%s'", count);
    }
    if (cli_value(call, "csv") != NULL && cli_value(call, "json") != NULL) {
        return cli_misuse(call, "--csv and --json exclude each other");
    }
    return session_run(call, NEEDS_STIM, watch_channels, &watcher);
}

static const struct cli_option options[] = {
    {"rate", 0, "HZ", "samples a second of each channel, or 'max' (default 1)"},
    {"count", 0, "N", "stop after N samples of each channel"},
    {"csv", 0, NULL, "print CSV, a row for each sample, in SI units or that of --unit"},
    JSON_OPTION,
    UNIT_OPTION,
    SESSION_OPTIONS,
    {0},
};

const struct cli_command watch_command = {
    .name = "watch",
    .usage = "LINK [CHANNEL...] [OPTION...]",
    .summary = "Read sensors again and again, until interrupted.",
    .options = options,
    .least_operands = 1,
    .most_operands = CLI_ANY,
    .run = run,
};
