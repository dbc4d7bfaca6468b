/* The raw route: one frame at any functional address. */
#include "ncap/api/json.h"
#include "ncap/api/route.h"

#include <math.h>

#define FRAME_MEMBERS 3 /* function, channel, and data or count */

static bool read_whole(const json_t *body, const char *name, double most, int64_t *whole)
{
    const json_t *value = json_object_get(body, name);
    double number = json_number_value(value);

    if (!json_is_number(value) || number < 0 || number > most || number != floor(number)) {
        return false;
    }
    *whole = (int64_t)number;
    return true;
}

static void frame_done(struct ieee1451_call *call)
{
    struct request *request = CONTAINER_OF(call, struct request, call);
    bool was_read = call->operation == IEEE1451_OP_IO_READ;

    if (call->error != IEEE1451_OK) {
        api_fail_call(request);
        return;
    }
    struct ieee1451_bytes data = (was_read ? call->out.items[0] : call->in.items[2]).as.bytes;
    api_answer_json(request, json_pack("{so}", "data", json_hex(data)));
}

static bool prepare_frame(struct request *request, const json_t *body)
{
    struct ieee1451_call *call = &request->call;
    int64_t function = 0;
    int64_t channel = 0;
    int64_t count = 0;

    if (!read_whole(body, "function", UINT8_MAX, &function) ||
        !read_whole(body, "channel", UINT8_MAX, &channel)) {
        return false;
    }
    *call = (struct ieee1451_call){
        .in = {3, {ieee1451_argument_integer(function), ieee1451_argument_integer(channel)}},
        .done = frame_done,
    };
    if (function < IEEE1451_READ) {
        struct buffer data = {0};
        bool understood = json_read_hex(json_object_get(body, "data"), &data);
        request->held = data.data;
        call->operation = IEEE1451_OP_IO_WRITE;
        call->in.items[2] = ieee1451_argument_octets(request->held, data.size);
        return understood;
    }
    if (!read_whole(body, "count", IEEE1451_TEDS_MAX_SIZE, &count)) {
        return false;
    }
    request->held = allocate((size_t)count, 1);
    call->operation = IEEE1451_OP_IO_READ;
    call->in.items[2] = ieee1451_argument_integer(count);
    call->scratch = request->held;
    call->scratch_size = (size_t)count;
    return true;
}

void post_raw(struct request *request)
{
    struct station *station = find_station(request);
    json_t *body = station != NULL ? request_json(request) : NULL;

    if (body == NULL) {
        return;
    }
    bool understood = json_object_size(body) == FRAME_MEMBERS && prepare_frame(request, body);
    json_decref(body);
    if (understood) {
        ieee1451_perform(&station->block.block.object, &request->call);
    } else {
        api_refuse(request, 400, "bad_argument",
                   "give \"function\" and \"channel\" from 0 to 255, and \"data\" in hex for a "
                   "write, or for a function from 128 on the \"count\" of bytes to read");
    }
}
