/* The stims routes: presence, identity and channels. */
#include "ncap/api/json.h"
#include "ncap/api/route.h"
#include "ncap/explain/explain.h"
#include "support/clock.h"
#include "support/number.h"
#include "teds/show/show.h"

static json_t *error_json(enum ieee1451_error error, struct buffer *message)
{
    return json_pack("{ss so}", "code", ieee1451_error_name(error), "message",
                     json_from_buffer(message));
}

static json_t *teds_error_json(const struct ieee1451_driver_teds *teds)
{
    struct buffer message = {0};

    explain_teds(&message, teds);
    return error_json(teds->error, &message);
}

static json_t *teds_list_json(const struct ieee1451_driver *driver, uint8_t channel)
{
    json_t *list = json_array();

    for (const struct ieee1451_driver_teds *teds = driver->teds; teds != NULL; teds = teds->next) {
        if (teds->channel != channel) {
            continue;
        }
        char name[TEDS_NAME_SIZE];
        teds_name(teds->address, channel, name);
        json_array_append_new(
            list, json_pack("{ss sI sb so*}", "kind", name, "size", (json_int_t)teds->bytes.size,
                            "writable", teds->writable, "error",
                            teds->error != IEEE1451_OK ? teds_error_json(teds) : NULL));
    }
    return list;
}

static json_t *calibration_json(const struct ieee1451_teds2_calibration *calibration)
{
    int64_t date = calibration->date;
    int64_t due = date + calibration->interval;
    bool has_due = date > 0 && calibration->interval > 0;

    if (calibration->channels == NULL) {
        return json_null();
    }
    return json_pack("{so so sb}", "date", date > 0 ? json_time(date * SECOND_NS) : json_null(),
                     "due", has_due ? json_time(due * SECOND_NS) : json_null(), "overdue",
                     has_due && clock_wall_ns() / SECOND_NS > due);
}

static json_t *single_json(float number)
{
    return json_finite(number_widen(number));
}

static json_t *series_json(const struct ieee1451_channel *channel)
{
    const struct ieee1451_teds2_channel *teds = &channel->teds;

    if (channel->value_count <= 1) {
        return json_null();
    }
    return json_pack("{so so so}", "origin", single_json(teds->series_origin), "increment",
                     single_json(teds->series_increment), "unit", json_unit(&teds->series_units));
}

static json_t *status_json(struct ieee1451_status_pair status)
{
    return json_pack("{si si}", "standard", status.standard, "auxiliary", status.auxiliary);
}

static void add_parameter(json_t *object, const struct ieee1451_channel_parameter *channel)
{
    const struct ieee1451_parameter *parameter = &channel->parameter;

    json_object_set_new(object, "tag", json_tag(&parameter->object));
    json_object_set_new(object, "status", status_json(channel->status));
    if (parameter->writable) {
        json_object_set_new(object, "owned_by", json_tag(parameter->owned_by));
        json_object_set_new(object, "write_min", json_finite(parameter->least));
        json_object_set_new(object, "write_max", json_finite(parameter->greatest));
        json_object_set_new(object, "safe", json_finite(parameter->safe));
    }
}

static json_t *channel_json(const struct station *station, const struct ieee1451_channel *channel)
{
    const struct ieee1451_teds2_channel *teds = &channel->teds;
    json_t *object = json_pack(
        "{si so ss? sb sb}", "channel", channel->number, "name",
        json_text(channel->identity.description), "type", channel_type_name(teds->type), "readable",
        ieee1451_channel_is_readable(channel), "writable", ieee1451_channel_is_writable(channel));

    json_object_set_new(object, "unit", json_unit(&teds->units));
    json_object_set_new(object, "min", single_json(teds->lower_limit));
    json_object_set_new(object, "max", single_json(teds->upper_limit));
    json_object_set_new(object, "uncertainty", single_json(teds->uncertainty));
    json_object_set_new(object, "resolution",
                        single_json((float)station->views[channel->number - 1].resolution));
    json_object_set_new(object, "display",
                        json_display(&teds->units, teds->lower_limit, teds->upper_limit));
    json_object_set_new(object, "data",
                        json_pack("{ss? si si sI}", "model", data_model_name(teds->data.model),
                                  "bits", teds->data.bits, "bytes", teds->data.length, "count",
                                  (json_int_t)channel->value_count));
    json_object_set_new(object, "series", series_json(channel));
    json_object_set_new(object, "calibration", calibration_json(&channel->calibration));
    json_object_set_new(object, "teds", teds_list_json(&station->block.driver, channel->number));
    add_parameter(object, &station->block.parameters[channel->number - 1]);
    if (channel->flaw != NULL) {
        json_object_set_new(object, "error", teds_error_json(channel->flaw));
    }
    return object;
}

static void add_identity(json_t *object, const struct ieee1451_driver *driver)
{
    const struct ieee1451_teds2_identity *identity = &driver->identity;
    struct ieee1451_bytes uuid = {driver->meta.uuid, sizeof driver->meta.uuid};

    json_object_set_new(object, "uuid", json_hex(uuid));
    json_object_set_new(object, "manufacturer", json_text(identity->manufacturer));
    json_object_set_new(object, "model", json_text(identity->model));
    json_object_set_new(object, "version", json_text(identity->version));
    json_object_set_new(object, "serial", json_text(identity->serial));
    json_object_set_new(object, "description", json_text(identity->description));
    json_object_set_new(object, "max_data_rate", json_integer(driver->meta.max_data_rate));
    json_object_set_new(object, "teds", teds_list_json(driver, IEEE1451_GLOBAL));
}

static json_t *stim_json(const struct station *station)
{
    const struct ieee1451_transducer *block = &station->block;
    const struct ieee1451_object *self = &block->block.object;
    json_t *channels = json_array();
    json_t *object = json_pack("{si so so sb}", "stim", self->number, "name", json_text(self->name),
                               "link", json_text(ieee1451_argument_text(station->address).as.bytes),
                               "present", block->attached);

    json_object_set_new(object, "tag", json_tag(self));
    json_object_set_new(object, "cookie", json_integer(block->block.cookie));
    if (block->attached) {
        json_object_set_new(object, "status", status_json(block->status));
        add_identity(object, &block->driver);
        for (size_t i = 0; i < block->driver.meta.channel_count; i++) {
            json_array_append_new(channels, channel_json(station, &block->driver.channels[i]));
        }
    } else {
        struct buffer message = {0};
        explain_fault(&message, block->fault.error, &block->fault);
        json_object_set_new(object, "error", error_json(block->fault.error, &message));
    }
    json_object_set_new(object, "channels", channels);
    return object;
}

void get_stims(struct request *request)
{
    json_t *list = json_array();

    for (size_t i = 0; i < request->host->station_count; i++) {
        json_array_append_new(list, stim_json(request->host->stations[i]));
    }
    api_answer_json(request, list);
}

void get_stim(struct request *request)
{
    const struct station *station = find_station(request);

    if (station != NULL) {
        api_answer_json(request, stim_json(station));
    }
}
