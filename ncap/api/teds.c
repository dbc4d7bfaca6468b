/* The teds route: a TEDS decoded or as bytes, and replacing a writable one. */
#include "ncap/api/route.h"

#include "ncap/explain/explain.h"
#include "teds/show/show.h"

#include <stdlib.h>
#include <string.h>

struct teds_place {
    struct station *station;
    uint8_t address;
    uint8_t channel;
};

static bool find_place(struct request *request, struct teds_place *place)
{
    place->station = find_attached_station(request);
    if (place->station == NULL || !find_channel_number(request, place->station, &place->channel)) {
        return false;
    }
    char *kind = copy_bytes(request->parts[PART_LAST].data, request->parts[PART_LAST].size);
    bool known = teds_address_named(kind, place->channel, &place->address);
    if (!known) {
        api_refuse(request, 404, "not_found", "channel %u has no kind of TEDS called '%s'; try %s",
                   place->channel, kind,
                   place->channel == IEEE1451_GLOBAL
                       ? "meta, meta-id or end-user"
                       : "channel, channel-id, calibration, calibration-id or end-user");
    }
    free(kind);
    return known;
}

static void answer_decoded(struct request *request, const struct teds_place *place,
                           struct ieee1451_bytes bytes)
{
    struct teds_image image = {
        .address = place->address, .channel = place->channel, .bytes = bytes};
    const struct ieee1451_driver_teds *teds =
        ieee1451_driver_find_teds(&place->station->block.driver, place->address, place->channel);
    struct failure failure;

    if (teds->error != IEEE1451_OK && teds->error != IEEE1451_ERROR_UNSUPPORTED) {
        api_fail(request, teds->error,
                 &(struct ieee1451_fault){.place = IEEE1451_FAULT_IN_TEDS, .teds = *teds});
        return;
    }
    ieee1451_teds2_kind_at(place->address, place->channel, &image.kind);
    json_t *decoded = show_json(&image, &failure);
    if (decoded != NULL) {
        api_answer_json(request, decoded);
    } else {
        api_refuse(request, 502, "malformed", "%s", failure.message);
    }
}

static void answer_teds(struct request *request, const struct teds_place *place, bool as_bytes)
{
    struct ieee1451_call read = {
        .operation = IEEE1451_OP_READ_TEDS,
        .in = {2,
               {ieee1451_argument_integer(place->address),
                ieee1451_argument_integer(place->channel)}},
    };
    enum ieee1451_error error = ieee1451_perform(&place->station->block.block.object, &read);
    struct ieee1451_bytes bytes = read.out.items[0].as.bytes;

    if (error == IEEE1451_ERROR_NOT_FOUND) {
        api_refuse(request, 404, "not_found", "channel %u has no %.*s TEDS", place->channel,
                   BYTES_AS_TEXT(request->parts[PART_LAST]));
    } else if (error != IEEE1451_OK) {
        api_fail(request, error, read.fault);
    } else if (as_bytes) {
        buffer_add(&request->reply, bytes.data, bytes.size);
        api_answer(request, 200, BYTES_TYPE);
    } else {
        answer_decoded(request, place, bytes);
    }
}

void get_teds(struct request *request)
{
    const char *format = request_query(request, "format");
    struct teds_place place;

    if (format == NULL) {
        format = strstr(buffer_text(&request->accept), BYTES_TYPE) != NULL ? "bin" : "json";
    }
    if (strcmp(format, "bin") != 0 && strcmp(format, "json") != 0) {
        api_refuse(request, 400, "bad_argument", "format must be json or bin, not '%s'", format);
    } else if (find_place(request, &place)) {
        answer_teds(request, &place, strcmp(format, "bin") == 0);
    }
}

static void teds_written(struct ieee1451_call *call)
{
    struct request *request = CONTAINER_OF(call, struct request, call);
    const struct ieee1451_fault *fault = call->fault;

    if (call->error == IEEE1451_OK) {
        api_answer_json(request, json_pack("{sI sb}", "size", (json_int_t)request->body.size,
                                           "verified", true));
    } else if (fault != NULL && fault->place == IEEE1451_FAULT_IN_TEDS && !fault->uncertain &&
               call->error != IEEE1451_ERROR_READ_ONLY) {
        struct buffer message = {0};
        explain_teds(&message, &fault->teds);
        api_refuse(request, 400, ieee1451_error_name(call->error), "not written: %s", message.data);
        buffer_free(&message);
    } else {
        api_fail_call(request);
    }
}

void put_teds(struct request *request)
{
    struct ieee1451_bytes bytes = buffer_bytes(&request->body);
    struct teds_place place;

    if (!find_place(request, &place)) {
        return;
    }
    request->held = allocate(bytes.size, 1);
    request->call = (struct ieee1451_call){
        .operation = IEEE1451_OP_WRITE_TEDS,
        .in = {3,
               {ieee1451_argument_integer(place.address), ieee1451_argument_integer(place.channel),
                ieee1451_argument_octets(bytes.data, bytes.size)}},
        .scratch = request->held,
        .scratch_size = bytes.size,
        .done = teds_written,
    };
    ieee1451_perform(&place.station->block.block.object, &request->call);
}
