/*
 * What another server sends: to a command, if the first byte picks one, or else to a site whose
 * peer it is. Each further line is a message, in which "@" stands for the id that is awaited.
 */
#include "ncap/cli/commands.h"
#include "ncap/client/uplink.h"
#include "ncap/ws/exchange.h"
#include "tests/fuzz/stage.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define URL "http://far"
#define MOST_LINES 48

/* In place of ncap/client/websocket.c. */
static struct websocket {
    struct uplink *uplink;
    struct ieee1451_bytes lines;
    struct watch always_ready;
} far;

static void deliver(enum websocket_event event, struct ieee1451_bytes line)
{
    const struct question *awaited = far.uplink->first;
    struct buffer text = {0};

    for (size_t i = 0; i < line.size; i++) {
        if (line.data[i] == '@' && awaited != NULL) {
            buffer_printf(&text, "%u", (unsigned)awaited->id);
        } else {
            buffer_add_byte(&text, line.data[i]);
        }
    }
    uplink_take_event(far.uplink, event, &text);
    buffer_free(&text);
}

static void hang_up(void)
{
    deliver(WEBSOCKET_DOWN, ieee1451_argument_text("it has gone").as.bytes);
}

/* A command runs its own loop, and gets a line on each turn of it. */
static void feed_command(struct watch *watch, uint32_t events)
{
    (void)watch, (void)events;
    if (far.lines.size == 0) {
        hang_up();
    } else if (far.uplink->up) {
        deliver(WEBSOCKET_MESSAGE, fuzz_take_until(&far.lines, "\n"));
    } else {
        deliver(WEBSOCKET_UP, (struct ieee1451_bytes){0});
    }
}

struct websocket *websocket_open(struct loop *loop, const struct endpoint *endpoint,
                                 websocket_fn *tell, void *context, struct failure *failure)
{
    (void)endpoint, (void)failure;
    REQUIRE(tell == uplink_take_event);
    far.uplink = context;
    far.always_ready.descriptor = eventfd(1, EFD_CLOEXEC);
    REQUIRE(far.always_ready.ready == NULL || loop_watch(loop, &far.always_ready, EPOLLIN));
    return &far;
}

void websocket_send(struct websocket *websocket, const char *text)
{
    REQUIRE(websocket->uplink->up && text[0] == '{');
}

void websocket_close(struct websocket *websocket)
{
    close(websocket->always_ready.descriptor);
}

static const char *const command_lines[][8] = {
    {"ncap", "info", URL},
    {"ncap", "read", URL},
    {"ncap", "read", URL, "1", "--unit=degF"},
    {"ncap", "read", URL, "--json"},
    {"ncap", "write", URL, "fan", "3 V"},
    {"ncap", "watch", URL},
    {"ncap", "watch", URL, "--csv", "--count=3"},
    {"ncap", "raw", URL, "130", "0", "--count=2"},
    {"ncap", "teds", URL},
    {"ncap", "alarms", URL},
    {"ncap", "log", URL},
    {"ncap", "net", "list", URL},
    {"ncap", "net", "show", URL, "blink"},
    {"ncap", "net", "force", URL, "blink", "button", "1"},
};

/* No server can send the terminal a command. */
static void run_command(size_t index)
{
    static const struct cli_command *const commands[] = {
        &info_command, &read_command,   &write_command, &watch_command, &raw_command,
        &teds_command, &alarms_command, &log_command,   &net_command,   NULL,
    };
    const char *words[COUNT_OF(command_lines[0])];
    FILE *terminal = stdout;
    char *printed = NULL;
    size_t size = 0;
    sigset_t before;

    memcpy(words, command_lines[index], sizeof words);
    far.always_ready.ready = feed_command;
    stdout = open_memstream(&printed, &size);
    pthread_sigmask(SIG_BLOCK, NULL, &before);
    int status = cli_main(&(struct cli_program){"ncap", .commands = commands}, 3, (char **)words);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    fclose(stdout);
    stdout = terminal;
    REQUIRE(status != EXIT_USAGE && memchr(printed, '\033', size) == NULL);
    free(printed);
}

static const char site[] =
    "<site><log entries='20'/><peer name='far' url='" URL "' timeout='2 s'/>"
    "<rules name='room' rate='1 Hz'><output tag='far/lab/fan' is='far/lab/heat * 0.01 V/K'"
    " safe='0 V'/></rules></site>";

/* ">" comes before a message from a client of this site; "." waits; "!" breaks or mends. */
static void take_line(struct stage *stage, struct socket *client, struct ieee1451_bytes line)
{
    struct ieee1451_bytes rest = line;
    uint8_t kind = fuzz_take_byte(&rest);
    struct buffer text = {0};

    if (kind == '>') {
        buffer_add(&text, rest.data, rest.size);
        exchange_begin(client, &text);
    } else if (kind == '!' && far.uplink->up) {
        hang_up();
    } else if (kind != '.') {
        deliver(far.uplink->up ? WEBSOCKET_MESSAGE : WEBSOCKET_UP, line);
    }
    stage_run(stage, kind == '.' ? SECOND_NS * (1 + rest.size) : 0);
    while (outbox_take(&client->outbox, &text)) {
        REQUIRE(text.data[0] == 1 || is_json(&text));
    }
    buffer_free(&text);
}

static void run_site(void)
{
    struct stage stage;
    struct hub hub = {.host = &stage.host};
    struct socket *client = socket_open(&hub, NULL, (struct buffer){0}, RIGHTS_WRITE);
    struct failure failure;

    REQUIRE_SUCCESS(stage_load(&stage, ieee1451_argument_text(site).as.bytes, &failure), &failure);
    REQUIRE_SUCCESS(stage_start(&stage, &failure), &failure);
    take_line(&stage, client, (struct ieee1451_bytes){0});
    for (int i = 0; i < MOST_LINES && far.lines.size > 0; i++) {
        take_line(&stage, client, fuzz_take_until(&far.lines, "\n"));
    }
    stage_get(&stage, "/api/v1/objects");
    stage_await(&stage, &client->exchange_count);
    socket_close(client);
    stage_close(&stage);
    buffer_free(&hub.sample_text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    far = (struct websocket){.lines = {data, size}};
    size_t command = (size_t)fuzz_take_byte(&far.lines) - 'a';

    if (command < COUNT_OF(command_lines)) {
        run_command(command);
    } else {
        run_site();
    }
    return 0;
}
