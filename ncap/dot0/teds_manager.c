/* The TEDS manager. A STIM's TEDS go out, and come in, as those of 1451.0-2007. */
#include "ncap/dot0/exchange.h"
#include "ncap/dot0/station_teds.h"
#include "teds/dot0/dot0.h"
#include "teds/dot0/revert.h"

#include <libwebsockets.h>

#include <stdio.h>
#include <string.h>

/* NULL after answering why. */
static struct station *find_teds(struct exchange *exchange)
{
    struct station *station = exchange_tim_and_channel(exchange);
    char digits[16];

    if (station == NULL ||
        !exchange_number(exchange, "tedsType", UINT8_MAX, &exchange->teds_type)) {
        return NULL;
    }
    snprintf(digits, sizeof digits, "%u", exchange->teds_type);
    exchange_add(exchange, "tedsType", digits);
    return station;
}

/* The Meta and PHY TEDS are the TIM's, whichever channel is named. */
static unsigned channel_of(const struct exchange *exchange)
{
    bool of_tim =
        exchange->teds_type == IEEE1451_TEDS0_META || exchange->teds_type == IEEE1451_TEDS0_PHY;

    return of_tim ? 0 : exchange->channel;
}

static void refuse_absent(struct exchange *exchange)
{
    exchange_refuse(exchange, 404, DOT0_NON_FATAL_TEDS, "channel %u has no TEDS of type %u",
                    exchange->channel, exchange->teds_type);
}

typedef bool render_fn(struct ieee1451_bytes teds, struct buffer *out, struct failure *failure);

static void answer_teds(struct exchange *exchange, render_fn *render)
{
    const struct station *station = find_teds(exchange);
    struct buffer text = {0};
    struct dot0_set set;
    struct failure failure;

    if (station == NULL) {
        return;
    }
    if (!station_teds(station, IEEE1451_TEDS0_EDITION_2007, NULL, &set, &failure)) {
        exchange_refuse(exchange, 502, DOT0_FATAL_TEDS, "%s", failure.message);
        return;
    }
    struct ieee1451_bytes teds = dot0_set_find(&set, exchange->teds_type, channel_of(exchange));
    if (teds.data == NULL) {
        refuse_absent(exchange);
    } else if (!render(teds, &text, &failure)) {
        exchange_refuse(exchange, 502, DOT0_FATAL_TEDS, "%s", failure.message);
    } else {
        exchange_add(exchange, "teds", buffer_text(&text));
        exchange_succeed(exchange);
    }
    buffer_free(&text);
    dot0_set_free(&set);
}

static bool render_base64(struct ieee1451_bytes teds, struct buffer *out, struct failure *failure)
{
    int room = (int)(teds.size / 3 * 4 + 8);
    int length = lws_b64_encode_string((const char *)teds.data, (int)teds.size,
                                       buffer_extend(out, (size_t)room), room);

    buffer_truncate(out, length > 0 ? (size_t)length : 0);
    return length > 0 || fail(failure, "the TEDS cannot be put in base64");
}

/* On one line. What line breaks the TEDS's own text has are character references by now. */
static bool render_xml(struct ieee1451_bytes teds, struct buffer *out, struct failure *failure)
{
    struct teds_files files = {0};

    teds_files_add(&files, "teds.bin", teds);
    bool done = dot0_family.xml(&files, out, failure);
    for (size_t i = 0; i < out->size; i++) {
        if (out->data[i] == '\n') {
            out->data[i] = ' ';
        }
    }
    teds_files_free(&files);
    return done;
}

void dot0_read_teds(struct exchange *exchange)
{
    answer_teds(exchange, render_xml);
}

void dot0_read_raw_teds(struct exchange *exchange)
{
    answer_teds(exchange, render_base64);
}

static void call_done(struct ieee1451_call *call)
{
    if (call->error == IEEE1451_ERROR_NOT_FOUND) {
        refuse_absent(exchange_of(call));
    } else if (call->error != IEEE1451_OK) {
        exchange_fail_call(exchange_of(call));
    } else {
        exchange_succeed(exchange_of(call));
    }
}

/* `content` is NULL for an operation that takes none. */
static void call_block(struct exchange *exchange, struct station *station, uint16_t operation,
                       const struct buffer *content, size_t scratch_size)
{
    struct ieee1451_call *call = &exchange->request->call;
    size_t size = content != NULL ? content->size : 0;
    uint8_t *room = allocate(size + scratch_size, 1);

    exchange->data = room;
    *call = (struct ieee1451_call){
        .operation = operation,
        .in = {2,
               {ieee1451_argument_integer(dot0_source_address(exchange->teds_type)),
                ieee1451_argument_integer(channel_of(exchange))}},
        .scratch = room + size,
        .scratch_size = scratch_size,
        .done = call_done,
    };
    if (content != NULL) {
        call->in.items[call->in.count++] =
            ieee1451_argument_octets(memcpy(room, content->data, size), size);
    }
    ieee1451_perform(&station->block.block.object, call);
}

typedef bool parse_fn(const char *text, struct buffer *teds, struct failure *failure);

static void take_teds(struct exchange *exchange, const char *name, parse_fn *parse)
{
    struct station *station = find_teds(exchange);
    struct failure failure = {"it is missing"};
    struct buffer teds = {0};
    struct buffer reverted = {0};

    if (station == NULL) {
        return;
    }
    const char *text = exchange_parameter(exchange, name);
    if (text != NULL && parse(text, &teds, &failure) &&
        dot0_revert(buffer_bytes(&teds), exchange->teds_type, &reverted, &failure)) {
        call_block(exchange, station, IEEE1451_OP_WRITE_TEDS, &reverted, reverted.size);
    } else {
        exchange_refuse(exchange, 400, DOT0_NON_FATAL_TEDS, "%s: %s", name, failure.message);
    }
    buffer_free(&teds);
    buffer_free(&reverted);
}

/* What base64 garbles, the TEDS's own checksum finds. */
static bool parse_base64(const char *text, struct buffer *teds, struct failure *failure)
{
    char *plain = copy_text(text);
    int room = (int)strlen(text) + 8;

    /* A plus that was not percent-encoded arrives as a space. */
    for (char *space = strchr(plain, ' '); space != NULL; space = strchr(space, ' ')) {
        *space = '+';
    }
    int size = lws_b64_decode_string(plain, buffer_extend(teds, (size_t)room), room);
    buffer_truncate(teds, size > 0 ? (size_t)size : 0);
    free(plain);
    return size > 0 || fail(failure, "it is not base64");
}

static bool parse_xml(const char *text, struct buffer *teds, struct failure *failure)
{
    struct xml_element *root =
        xml_open_bytes("XML", ieee1451_argument_text(text).as.bytes, "teds-1451.0", failure);
    struct teds_files files = {0};
    bool done = root != NULL &&
                dot0_family.build(root, &(struct build_request){0}, &files, failure) &&
                (files.count == 1 || fail(failure, "it must hold one TEDS"));

    if (done) {
        buffer_add(teds, files.items[0].bytes.data, files.items[0].bytes.size);
    }
    teds_files_free(&files);
    return done;
}

void dot0_write_teds(struct exchange *exchange)
{
    take_teds(exchange, "teds", parse_xml);
}

void dot0_write_raw_teds(struct exchange *exchange)
{
    take_teds(exchange, exchange_parameter(exchange, "teds") != NULL ? "teds" : "rawTEDS",
              parse_base64);
}

void dot0_update_teds_cache(struct exchange *exchange)
{
    struct station *station = find_teds(exchange);

    if (station == NULL) {
        return;
    }
    const struct ieee1451_driver_teds *teds =
        ieee1451_driver_find_teds(&station->block.driver, dot0_source_address(exchange->teds_type),
                                  (uint8_t)channel_of(exchange));
    call_block(exchange, station, IEEE1451_OP_REFRESH_TEDS, NULL,
               teds != NULL ? teds->bytes.size : 0);
}
