/*
 * What clients send to a server. The first byte has the flags below. Then come WebSocket messages,
 * one a line; or the bytes of an HTTP connection, with PAUSE wherever the client waits.
 */
#include "ncap/http/connection.h"
#include "ncap/ws/exchange.h"
#include "support/files.h"
#include "tests/fuzz/stage.h"

#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define PAUSE "\n--\n"
#define MOST_MESSAGES 24
#define SERVICES_IN_A_PAUSE 4

enum {
    OVER_HTTP = 1,
    IS_GUARDED = 2 /* HTTP needs a token; a WebSocket may only read */
};

/* Seldom, since it needs the disk. */
#define WITH_HISTORY 'H'

static const char blocks[] =
    "<net name='blink' file='blink.pnml' start='false'/><watchdog name='dog' timeout='5 s'/>"
    "<on-off name='cooler' input='lab/heat' output='lab/fan' setpoint='25 degC' hysteresis='1 K'"
    " above='12 V' below='0 V' start='false'/>"
    "<rules name='room' rate='1 Hz'><variable name='wish' initial='1' max='9' writable='true'/>"
    " <rule name='shout' when='wish above 0'><alarm message='{wish}'/></rule></rules>";

/* Counts the answers among what the server has sent. */
static unsigned read_messages(struct socket *socket)
{
    struct buffer message = {0};
    unsigned answers = 0;

    socket_writable(socket);
    while (outbox_take(&socket->outbox, &message)) {
        bool is_binary = message.data[0] == 1;
        REQUIRE(is_binary || is_json(&message));
        answers += strncmp(message.data, "{\"id\"", strlen("{\"id\"")) == 0;
    }
    buffer_free(&message);
    return answers;
}

static void send_messages(struct stage *stage, struct ieee1451_bytes input, enum rights rights)
{
    struct hub hub = {.host = &stage->host};
    struct buffer who = {0};
    unsigned sent = 0;
    unsigned answers = 0;

    buffer_add_text(&who, "a client");
    struct socket *socket = socket_open(&hub, NULL, who, rights);
    for (; sent < MOST_MESSAGES && input.size > 0; sent++) {
        struct ieee1451_bytes line = fuzz_take_until(&input, "\n");
        struct buffer text = {0};
        buffer_add(&text, line.data, line.size);
        exchange_begin(socket, &text);
        buffer_free(&text);
        /* After a space, the next message overtakes; after an empty line, time passes. */
        if (input.size == 0 || input.data[0] != ' ') {
            stage_run(stage, line.size == 0 ? SECOND_NS : 0);
            answers += read_messages(socket);
        }
    }
    stage_await(stage, &socket->exchange_count);
    REQUIRE(answers + read_messages(socket) == sent);
    socket_close(socket);
    REQUIRE(hub.queued == 0 && hub.subscriptions == 0);
    buffer_free(&hub.sample_text);
}

static struct lws_context *serve_without_listening(struct front *front)
{
    static const struct lws_protocols protocols[] = {
        {"http", connection_callback, sizeof(struct connection)}, {0}};
    const struct lws_context_creation_info settings = {
        .port = CONTEXT_PORT_NO_LISTEN_SERVER,
        .protocols = protocols,
        .options = LWS_SERVER_OPTION_VALIDATE_UTF8,
        .fd_limit_per_thread = 8,
        .gid = -1,
        .uid = -1,
        .user = front,
    };

    lws_set_log_level(0, NULL);
    return lws_create_context(&settings);
}

static void serve_a_while(struct stage *stage, struct lws_context *context, int client)
{
    char ignored[16384];

    for (int i = 0; i < SERVICES_IN_A_PAUSE; i++) {
        lws_cancel_service(context);
        lws_service(context, 0);
        stage_run(stage, 0);
        while (recv(client, ignored, sizeof ignored, 0) > 0) {
        }
    }
}

static void send_bytes(struct stage *stage, struct ieee1451_bytes input, bool needs_token)
{
    struct token tokens[] = {{"reader", "rrrrrrrrrrrrrrrr", RIGHTS_READ},
                             {"writer", "wwwwwwwwwwwwwwww", RIGHTS_WRITE}};
    struct front front = {
        .host = &stage->host,
        .hub.host = &stage->host,
        .gate = {{tokens, needs_token ? COUNT_OF(tokens) : 0}, true, .connection_limit = 1},
    };
    struct lws_context *context = serve_without_listening(&front);
    int ends[2];

    REQUIRE(context != NULL && socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    REQUIRE(lws_adopt_socket(context, ends[0]) != NULL);
    for (int i = 0; i < MOST_MESSAGES && input.size > 0; i++) {
        struct ieee1451_bytes piece = fuzz_take_until(&input, PAUSE);
        send(ends[1], piece.data, piece.size, MSG_NOSIGNAL);
        serve_a_while(stage, context, ends[1]);
    }
    close(ends[1]);
    lws_context_destroy(context);
    REQUIRE(front.gate.connections == 0 && front.hub.sockets == 0);
    buffer_free(&front.hub.sample_text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ieee1451_bytes input = {data, size};
    uint8_t flags = fuzz_take_byte(&input);
    struct buffer state = {0};
    struct stage stage;

    if (flags == WITH_HISTORY) {
        buffer_printf(&state, "%s/state", fuzz_folder());
    }
    stage_open(&stage, blocks, state.data);
    if ((flags & OVER_HTTP) != 0) {
        send_bytes(&stage, input, (flags & IS_GUARDED) != 0);
    } else {
        send_messages(&stage, input, (flags & IS_GUARDED) != 0 ? RIGHTS_READ : RIGHTS_WRITE);
    }
    stage_close(&stage);
    if (state.size > 0) {
        folder_remove(state.data);
    }
    buffer_free(&state);
    return 0;
}
