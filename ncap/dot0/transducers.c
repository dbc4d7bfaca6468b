/* Discovery, transducer access and triggers. */
#include "ncap/dot0/exchange.h"

#include "support/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void add_list(struct exchange *exchange, const char *name, struct buffer *list)
{
    exchange_add(exchange, name, buffer_text(list));
    buffer_free(list);
}

void dot0_discover_tims(struct exchange *exchange)
{
    const struct host *host = exchange->request->host;
    struct buffer ids = {0};

    for (size_t i = 0; i < host->station_count; i++) {
        if (host->stations[i]->block.attached) {
            buffer_printf(&ids, "%s%zu", ids.size > 0 ? "," : "", i + 1);
        }
    }
    add_list(exchange, "timIds", &ids);
    exchange_succeed(exchange);
}

void dot0_discover_transducers(struct exchange *exchange)
{
    const struct station *station = exchange_tim(exchange);
    struct buffer ids = {0};
    struct buffer names = {0};

    if (station == NULL) {
        return;
    }
    for (size_t i = 0; i < station->block.driver.meta.channel_count; i++) {
        struct ieee1451_bytes name = station->block.parameters[i].parameter.object.name;
        buffer_printf(&ids, "%s%zu", i > 0 ? "," : "", i + 1);
        buffer_add_text(&names, i > 0 ? "," : "");
        text_for_csv(&names, name.data, name.size);
    }
    add_list(exchange, "channelIds", &ids);
    add_list(exchange, "transducerNames", &names);
    exchange_succeed(exchange);
}

/* Doing at once what was asked for later could move an actuator at the wrong time. */
static bool is_for_now(struct exchange *exchange)
{
    const char *time = exchange_parameter(exchange, "triggerTime");

    if (time == NULL || time[strspn(time, "0.")] == '\0') {
        return true;
    }
    exchange_refuse(exchange, 400, DOT0_ILLEGAL_MODE, "triggerTime must be 0: a STIM has no clock");
    return false;
}

/* NULL after answering why. */
static struct ieee1451_parameter *find_parameter(struct exchange *exchange)
{
    const struct station *station = exchange_tim_and_channel(exchange);

    if (station == NULL || !is_for_now(exchange)) {
        return NULL;
    }
    if (exchange->channel == 0) {
        exchange_refuse(exchange, 404, DOT0_UNKNOWN_DESTINATION, "channels count from 1");
        return NULL;
    }
    return &station->block.parameters[exchange->channel - 1].parameter;
}

static void sample_came(struct ieee1451_call *call)
{
    struct exchange *exchange = exchange_of(call);
    struct buffer values = {0};

    if (call->error != IEEE1451_OK) {
        exchange_fail_call(exchange);
        return;
    }
    const struct ieee1451_sample *sample = call->out.items[0].as.sample;
    /* This API has no field for a quality. */
    if (sample->quality == IEEE1451_QUALITY_BAD) {
        exchange_refuse(exchange, 502, DOT0_CORRUPTION, "the channel gave no finite number");
        return;
    }
    for (size_t i = 0; i < sample->count; i++) {
        buffer_add_text(&values, i > 0 ? "," : "");
        parameter_value_text(&values, call->target, sample, i);
    }
    add_list(exchange, "transducerData", &values);
    exchange_succeed(exchange);
}

static void perform(struct exchange *exchange, struct ieee1451_parameter *parameter,
                    struct ieee1451_call call)
{
    exchange->request->call = call;
    ieee1451_perform(&parameter->object, &exchange->request->call);
}

static void read_by(struct exchange *exchange, uint16_t operation)
{
    struct ieee1451_parameter *parameter = find_parameter(exchange);

    if (parameter != NULL) {
        perform(exchange, parameter,
                (struct ieee1451_call){.operation = operation, .done = sample_came});
    }
}

void dot0_read_data(struct exchange *exchange)
{
    read_by(exchange, IEEE1451_OP_UPDATE_AND_READ);
}

void dot0_measurement_update(struct exchange *exchange)
{
    read_by(exchange, IEEE1451_OP_READ);
}

static bool read_values(const char *text, double *values, size_t count)
{
    for (size_t i = 0; text != NULL && i < count; i++) {
        char *end = NULL;
        values[i] = strtod(text, &end);
        bool is_number = end != text && isfinite(values[i]);
        end += strspn(end, " \r\n");
        text = is_number && *end == (i + 1 < count ? ',' : '\0') ? end + 1 : NULL;
    }
    return text != NULL;
}

void dot0_write_data(struct exchange *exchange)
{
    struct ieee1451_parameter *parameter = find_parameter(exchange);

    if (parameter == NULL) {
        return;
    }
    exchange->data = allocate(parameter->count, sizeof(double));
    if (!read_values(exchange_parameter(exchange, "transducerData"), exchange->data,
                     parameter->count)) {
        exchange_refuse(exchange, 400, DOT0_ILLEGAL_MODE,
                        "transducerData must be %zu number%s in SI units", parameter->count,
                        parameter->count == 1 ? "" : "s, with commas between them,");
        return;
    }
    perform(exchange, parameter,
            (struct ieee1451_call){
                .operation = IEEE1451_OP_WRITE_AND_UPDATE,
                .in = {1, {ieee1451_argument_numbers(exchange->data, parameter->count)}},
                .done = sample_came,
            });
}

/* For channel 0 it goes on to the sensor after the one that is done. */
static void triggered(struct ieee1451_call *call);

static void trigger_from(struct exchange *exchange, const struct ieee1451_transducer *block,
                         size_t index)
{
    for (; exchange->channel == 0 && index < block->driver.meta.channel_count; index++) {
        struct ieee1451_parameter *parameter = &block->parameters[index].parameter;
        if (ieee1451_channel_is_plain_sensor(parameter->channel)) {
            perform(exchange, parameter,
                    (struct ieee1451_call){.operation = IEEE1451_OP_UPDATE_AND_READ,
                                           .done = triggered});
            return;
        }
    }
    exchange_succeed(exchange);
}

static void triggered(struct ieee1451_call *call)
{
    if (call->error != IEEE1451_OK) {
        exchange_fail_call(exchange_of(call));
    } else {
        trigger_from(exchange_of(call), &station_of(call->target)->block, call->target->number);
    }
}

void dot0_trigger(struct exchange *exchange)
{
    const struct station *station = exchange_tim_and_channel(exchange);

    if (station == NULL || !is_for_now(exchange)) {
        return;
    }
    if (exchange->channel == 0) {
        trigger_from(exchange, &station->block, 0);
        return;
    }
    struct ieee1451_parameter *parameter =
        &station->block.parameters[exchange->channel - 1].parameter;
    if (!ieee1451_channel_is_readable(parameter->channel)) {
        exchange_refuse(exchange, 400, DOT0_ILLEGAL_MODE,
                        "an actuator is triggered only by WriteData");
        return;
    }
    perform(exchange, parameter,
            (struct ieee1451_call){.operation = IEEE1451_OP_UPDATE_AND_READ, .done = triggered});
}
