/*
 * What a client sends to the Modbus server. The first byte has the flags below. Then comes a
 * stream of frames; or, to have them framed, requests that each follow their length in one byte.
 */
#include "ncap/modbus/listener.h"
#include "tests/fuzz/stage.h"

#include <sys/socket.h>
#include <unistd.h>

#define EXCEPTION_FLAG 0x80
#define MOST_REQUESTS 32

enum {
    IS_A_STREAM = 1,
    HAS_OWN_MAP = 2,
    IS_READ_ONLY = 4,
    IS_LOW_WORD_FIRST = 8,
    COMES_IN_PIECES = 16
};

static const char variables[] =
    "<rules name='room' rate='1 Hz'><variable name='any' initial='1' writable='true'/>"
    " <variable name='few' initial='1' min='0' max='9' writable='true'/></rules>";

static const char registers[] =
    "<modbus><register tag='lab/fan' address='0' type='int16' unit='mV' scale='0.5'/>"
    "<register tag='room/any' address='1' type='float32'/>"
    "<register tag='room/any' address='3' type='uint32'/>"
    "<register tag='room/any' address='5' type='int32' scale='1e-3'/>"
    "<register tag='room/any' address='7' type='int16'/>"
    "<register tag='room/few' address='8' type='uint16'/>"
    "<register tag='lab/heat' address='9' type='int16' unit='degC' scale='0.1'/>"
    "<register tag='lab/wave' address='10' type='uint16'/>"
    "<register tag='lab' address='11' type='uint16'/>"
    "<register tag='nothing' address='65535' type='uint16'/>"
    "<register tag='lab/heat' table='input' address='0' type='float32'/>"
    "<register tag='lab/fan' table='coil' address='0'/>"
    "<register tag='room/any' table='coil' address='1'/>"
    "<register tag='lab/button' table='discrete' address='0'/></modbus>";

static void set_map(struct map *map)
{
    static struct map_entry entries[16];
    static const struct xml_element *root;
    struct failure failure;

    if (root == NULL) {
        root =
            xml_open_bytes("map", ieee1451_argument_text(registers).as.bytes, "modbus", &failure);
    }
    map->entries = entries;
    for (const struct xml_element *at = root->children; at != NULL; at = at->next) {
        entries[map->count++] = (struct map_entry){point_read(at), xml_text(at, "tag")};
    }
    REQUIRE(xml_ok(root));
}

static struct ieee1451_bytes take_frame(struct ieee1451_bytes *stream)
{
    bool has_head = stream->size > FRAME_HEAD;

    return fuzz_take_bytes(stream, has_head ? 6U + 256U * stream->data[4] + stream->data[5] : 0);
}

/* Replies come in order, and each is to its request. Returns how many there are. */
static unsigned check_replies(struct ieee1451_bytes requests, struct ieee1451_bytes replies)
{
    unsigned count = 0;

    for (; replies.size > 0; count++) {
        struct ieee1451_bytes request = take_frame(&requests);
        struct ieee1451_bytes reply = take_frame(&replies);
        REQUIRE(request.size > FRAME_HEAD && reply.size > FRAME_HEAD + 1);
        REQUIRE(reply.size <= MODBUS_TCP_MAX_ADU_LENGTH);
        REQUIRE(reply.data[0] == request.data[0] && reply.data[1] == request.data[1]);
        REQUIRE((reply.data[FRAME_HEAD] & ~EXCEPTION_FLAG) == request.data[FRAME_HEAD]);
    }
    return count;
}

static void add_frames(struct buffer *stream, struct ieee1451_bytes input)
{
    for (uint8_t number = 0; number < MOST_REQUESTS && input.size > 0; number++) {
        struct ieee1451_bytes request = fuzz_take_bytes(&input, fuzz_take_byte(&input));
        const uint8_t head[FRAME_HEAD] = {0, number, 0, 0, 0, (uint8_t)(request.size + 1), number};
        buffer_add(stream, head, sizeof head);
        buffer_add(stream, request.data, request.size);
    }
}

static void converse(struct stage *stage, int client, struct ieee1451_bytes stream, size_t step,
                     struct buffer *replies)
{
    uint64_t turns_left = stream.size / step + MOST_REQUESTS;
    char piece[4096];
    ssize_t got = -1;

    while (got != 0 && turns_left-- > 0) {
        struct ieee1451_bytes next = fuzz_take_bytes(&stream, step);
        send(client, next.data, next.size, MSG_NOSIGNAL);
        if (stream.size == 0) {
            shutdown(client, SHUT_WR);
        }
        stage_run(stage, 0);
        while ((got = recv(client, piece, sizeof piece, 0)) > 0) {
            buffer_add(replies, piece, (size_t)got);
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ieee1451_bytes input = {data, size};
    uint8_t flags = fuzz_take_byte(&input);
    struct buffer stream = {0};
    struct buffer replies = {0};
    struct stage stage;
    struct listener listener = {
        .map = {.host = &stage.host, .low_word_first = (flags & IS_LOW_WORD_FIRST) != 0},
        .writes = (flags & IS_READ_ONLY) == 0,
        .context = modbus_new_tcp(NULL, 0),
    };
    int ends[2];

    if ((flags & IS_A_STREAM) != 0) {
        buffer_add(&stream, input.data, input.size);
    } else {
        add_frames(&stream, input);
    }
    if ((flags & HAS_OWN_MAP) != 0) {
        set_map(&listener.map);
    }
    stage_open(&stage, variables, NULL);
    pins_meet(&listener.map.pins, stage.host.stations[0]);
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    listener_add_client(&listener, ends[0], "a pair");
    converse(&stage, ends[1], buffer_bytes(&stream), (flags & COMES_IN_PIECES) != 0 ? 5 : 4096,
             &replies);
    unsigned answered = check_replies(buffer_bytes(&stream), buffer_bytes(&replies));
    REQUIRE(listener.client_count == 0 && answered == listener.requests);
    close(ends[1]);
    stage_close(&stage);
    listener_free(&listener);
    pins_free(&listener.map.pins);
    buffer_free(&stream);
    buffer_free(&replies);
    return 0;
}
