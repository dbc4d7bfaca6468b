#include "ncap/api/json.h"
#include "ncap/cli/commands.h"
#include "ncap/cli/session.h"
#include "teds/set/set.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define BYTES_PER_LINE 16

enum {
    FIRST_BYTE = 3
};

struct frame {
    uint64_t function;
    uint64_t channel;
    uint64_t count; /* to read; 0 if it was not given */
    struct buffer data;
};

static double data_size(const json_t *channel)
{
    const json_t *data = json_object_get(channel, "data");

    return member_number(data, "bytes") * member_number(data, "count");
}

/* Channel 0 joins the data of all sensors. */
static double readable_size(const json_t *stim, uint64_t wanted)
{
    const json_t *channels = json_object_get(stim, "channels");
    double size = 0;

    for (size_t i = 0; i < json_array_size(channels); i++) {
        const json_t *channel = json_array_get(channels, i);
        if (wanted == IEEE1451_GLOBAL ? member_flag(channel, "readable") : wanted == i + 1) {
            size += data_size(channel);
        }
    }
    return size;
}

/* What the address holds, where the standard or the TEDS say; else 0. */
static double natural_size(const struct session *session, const struct frame *frame)
{
    uint8_t address = (uint8_t)(frame->function - IEEE1451_READ);
    enum ieee1451_teds2_kind kind = IEEE1451_TEDS2_META;

    switch (address) {
    case IEEE1451_ADDRESS_DATA:
        return readable_size(session->stim, frame->channel);
    case IEEE1451_ADDRESS_TRIGGERED_CHANNEL:
        return 1;
    case IEEE1451_ADDRESS_STATUS:
    case IEEE1451_ADDRESS_AUXILIARY_STATUS:
    case IEEE1451_ADDRESS_MASK:
    case IEEE1451_ADDRESS_AUXILIARY_MASK:
        return sizeof(uint16_t);
    default:
        break;
    }
    if (!ieee1451_teds2_kind_at(address, (uint8_t)frame->channel, &kind) ||
        !member_flag(session->stim, "present")) {
        return 0;
    }
    const json_t *listed = session_listed_teds(session, address, (uint8_t)frame->channel);
    return fmax(member_number(listed, "size"), IEEE1451_TEDS_LENGTH_SIZE);
}

static bool make_body(struct session *session, const struct frame *frame, struct buffer *body)
{
    buffer_printf(body, "{\"function\": %" PRIu64 ", \"channel\": %" PRIu64 ", ", frame->function,
                  frame->channel);
    if (frame->function < IEEE1451_READ) {
        json_t *hex = json_hex(buffer_bytes(&frame->data));
        buffer_printf(body, "\"data\": \"%s\"}", json_string_value(hex));
        json_decref(hex);
        return true;
    }
    double count = frame->count > 0 ? (double)frame->count : natural_size(session, frame);
    buffer_printf(body, "\"count\": %.0f}", count);
    return count > 0 ||
           fail(&session->failure, "the size at that address is unknown; give --count");
}

static void print_bytes(const json_t *hex)
{
    struct buffer bytes = {0};

    json_read_hex(hex, &bytes);
    for (size_t i = 0; i < bytes.size; i++) {
        bool ends_line = i + 1 == bytes.size || (i + 1) % BYTES_PER_LINE == 0;
        printf("%02x%c", (unsigned char)bytes.data[i], ends_line ? '\n' : ' ');
    }
    buffer_free(&bytes);
}

static bool send_frame(struct session *session, void *context)
{
    const struct frame *frame = context;
    struct buffer body = {0};
    json_t *reply = NULL;

    if (make_body(session, frame, &body)) {
        const struct client_request request = {"POST", "/raw", buffer_bytes(&body)};
        reply = client_request_json(session->client, &request, &session->failure);
    }
    bool done = reply != NULL;
    if (done && frame->function >= IEEE1451_READ) {
        print_bytes(json_object_get(reply, "data"));
    }
    json_decref(reply);
    buffer_free(&body);
    return done;
}

/* Bytes are hex, as they are printed: "01", "0x01" or a run such as "0001". */
static bool read_bytes(const char *text, struct buffer *bytes)
{
    struct buffer digits = {0};

    text += strncmp(text, "0x", 2) == 0 ? 2 : 0;
    buffer_printf(&digits, "%s%s", strlen(text) == 1 ? "0" : "", text);
    json_t *hex = json_from_buffer(&digits);
    bool understood = json_read_hex(hex, bytes);
    json_decref(hex);
    return understood;
}

static enum exit_status read_frame(const struct cli_call *call, struct frame *frame)
{
    const char *count = cli_value(call, "count");

    if (!read_whole_number(call->operands[1], UINT8_MAX, &frame->function) ||
        !read_whole_number(call->operands[2], UINT8_MAX, &frame->channel)) {
        return cli_misuse(call, "FUNCTION and CHANNEL are numbers from 0 to 255");
    }
    if (frame->function < IEEE1451_READ ? count != NULL : call->operand_count > FIRST_BYTE) {
        return cli_misuse(call, "a function below 128 writes bytes; one from 128 on takes --count");
    }
    if (count != NULL &&
        (!read_whole_number(count, IEEE1451_TEDS_MAX_SIZE, &frame->count) || frame->count == 0)) {
        return cli_misuse(call, "--count must be from 1 to %lu", IEEE1451_TEDS_MAX_SIZE);
    }
    for (int i = FIRST_BYTE; i < call->operand_count; i++) {
        if (!read_bytes(call->operands[i], &frame->data)) {
            return cli_misuse(call, "'%s' is not bytes in hex", call->operands[i]);
        }
    }
    return EXIT_DONE;
}

static enum exit_status run(const struct cli_call *call)
{
    struct frame frame = {0};
    enum exit_status status = read_frame(call, &frame);

    if (status == EXIT_DONE) {
        status = session_run(call, NEEDS_LINK_ONLY, send_frame, &frame);
    }
    buffer_free(&frame.data);
    return status;
}

static const struct cli_option options[] = {
    {"count", 0, "N", "read N bytes (default: what the address is known to hold)"},
    SESSION_OPTIONS,
    {0},
};

const struct cli_command raw_command = {
    .name = "raw",
    .usage = "LINK FUNCTION CHANNEL [BYTE...] [OPTION...]",
    .summary = "Send one frame to any functional address.",
    .details =
        "A function from 128 on reads, and prints hex. One below 128 writes the bytes, which\n"
        "are hex too. It works on a STIM whose TEDS are broken.\n",
    .options = options,
    .least_operands = 3,
    .most_operands = CLI_ANY,
    .run = run,
};
