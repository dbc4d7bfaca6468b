/* The value route: reading a sensor, setting an actuator. */
#include "ncap/api/route.h"

#include "support/clock.h"
#include "support/number.h"
#include "teds/show/familiar.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static void answer_sample(struct request *request, const struct ieee1451_object *parameter,
                          const struct ieee1451_sample *sample)
{
    parameter_json(&request->reply, parameter, sample);
    buffer_add_byte(&request->reply, '\n');
    api_answer(request, 200, JSON_TYPE);
}

static void refuse_range(struct request *request, const struct ieee1451_parameter *parameter)
{
    const struct ieee1451_teds2_channel *teds = &parameter->channel->teds;
    double least = fmax(parameter->least, number_widen(teds->lower_limit));
    double greatest = fmin(parameter->greatest, number_widen(teds->upper_limit));
    const struct ieee1451_call *call = &request->call;
    struct familiar_unit unit =
        familiar_unit_for(&teds->units, teds->lower_limit, teds->upper_limit);
    struct buffer message = {0};

    if (parameter->least > parameter->greatest) {
        api_fail_call(request);
        return;
    }
    if (call->in.items[0].as.numbers.count == 1) {
        familiar_quantity(&message, &unit, call->in.items[0].as.numbers.data[0], 0);
    } else {
        buffer_add_text(&message, "a value");
    }
    if (call->fault != NULL && call->fault->detail[0] != '\0') {
        buffer_printf(&message, " is out of range: %s in %u bits of data", call->fault->detail,
                      teds->data.bits);
    } else {
        buffer_add_text(&message, " is outside the channel's range of ");
        familiar_range(&message, &teds->units, least, greatest);
    }
    if (unit.scale != 1 || unit.offset != 0) {
        buffer_printf(&message, " (%g to %g in SI units)", least, greatest);
    }
    api_refuse(request, 400, ieee1451_error_name(call->error), "%s", message.data);
    buffer_free(&message);
}

static void value_done(struct ieee1451_call *call)
{
    struct request *request = CONTAINER_OF(call, struct request, call);

    if (call->error == IEEE1451_OK) {
        answer_sample(request, call->target, call->out.items[0].as.sample);
    } else if (call->error == IEEE1451_ERROR_RANGE) {
        refuse_range(request, (struct ieee1451_parameter *)call->target);
    } else if (call->error == IEEE1451_ERROR_NO_VALUE) {
        api_refuse(request, 409, ieee1451_error_name(call->error),
                   "the actuator's value is unknown until this NCAP sets it");
    } else {
        api_fail_call(request);
    }
}

/* The held sample, if it is no older than that. One from the future means that the clock moved. */
static const struct ieee1451_sample *young_sample(struct ieee1451_parameter *parameter,
                                                  double max_age)
{
    struct ieee1451_call read = {.operation = IEEE1451_OP_READ};

    if (ieee1451_perform(&parameter->object, &read) != IEEE1451_OK) {
        return NULL;
    }
    const struct ieee1451_sample *sample = read.out.items[0].as.sample;
    int64_t age_ns = clock_wall_ns() - sample->time_ns;
    return age_ns >= 0 && (uint64_t)age_ns <= seconds_to_ns(max_age) ? sample : NULL;
}

void get_value(struct request *request)
{
    const struct station *station = find_attached_station(request);
    struct ieee1451_parameter *parameter = station ? find_channel(request, station) : NULL;

    if (parameter == NULL) {
        return;
    }
    const char *text = request_query(request, "max_age");
    if (text != NULL) {
        char *end = NULL;
        double max_age = strtod(text, &end);
        if (end == text || *end != '\0' || !isfinite(max_age) || max_age < 0) {
            api_refuse(request, 400, "bad_argument", "max_age must be seconds, not '%s'", text);
            return;
        }
        const struct ieee1451_sample *sample = young_sample(parameter, max_age);
        if (sample != NULL) {
            answer_sample(request, &parameter->object, sample);
            return;
        }
    }
    request->call =
        (struct ieee1451_call){.operation = IEEE1451_OP_UPDATE_AND_READ, .done = value_done};
    ieee1451_perform(&parameter->object, &request->call);
}

/* Fills `values` from {"value": 12}, or {"value": [...]} for a series. */
static bool read_values(const json_t *body, double *values, size_t count)
{
    const json_t *value = json_object_get(body, "value");
    bool is_array = json_is_array(value);

    if (json_object_size(body) != 1 || (is_array ? json_array_size(value) : 1) != count) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const json_t *item = is_array ? json_array_get(value, i) : value;
        if (!json_is_number(item)) {
            return false;
        }
        values[i] = json_number_value(item);
    }
    return true;
}

/* Such a number may have lost its low bits on the way, and each bit may be an output. */
static bool any_too_wide(const struct ieee1451_channel *channel, const double *values)
{
    if (channel->corrected || channel->teds.data.model != IEEE1451_MODEL_INTEGER ||
        channel->teds.data.bits <= DBL_MANT_DIG) {
        return false;
    }
    for (size_t i = 0; i < channel->value_count; i++) {
        if (values[i] >= ldexp(1, DBL_MANT_DIG)) {
            return true;
        }
    }
    return false;
}

void put_value(struct request *request)
{
    const struct station *station = find_attached_station(request);
    struct ieee1451_parameter *parameter = station ? find_channel(request, station) : NULL;

    if (parameter == NULL) {
        return;
    }
    const struct ieee1451_channel *channel = parameter->channel;
    if (!ieee1451_channel_is_writable(channel)) {
        api_fail(request, IEEE1451_ERROR_READ_ONLY,
                 &(struct ieee1451_fault){.detail = "the channel is a sensor"});
        return;
    }
    json_t *body = request_json(request);
    if (body == NULL) {
        return;
    }
    size_t count = channel->value_count;
    request->held = allocate(count, sizeof(double));
    bool understood = channel->flaw != NULL || read_values(body, request->held, count);
    json_decref(body);
    if (understood && any_too_wide(channel, request->held)) {
        api_refuse(request, 400, "bad_argument",
                   "an integer from 2^53 on cannot be written exactly");
    } else if (understood) {
        request->call = (struct ieee1451_call){
            .operation = IEEE1451_OP_WRITE_AND_UPDATE,
            .in = {1, {ieee1451_argument_numbers(request->held, count)}},
            .done = value_done,
        };
        ieee1451_perform(&parameter->object, &request->call);
    } else if (count == 1) {
        api_refuse(request, 400, "bad_argument",
                   "the channel takes one number, in SI units: {\"value\": 12}");
    } else {
        api_refuse(request, 400, "bad_argument",
                   "the channel takes %zu numbers, in SI units: {\"value\": [...]}", count);
    }
}
