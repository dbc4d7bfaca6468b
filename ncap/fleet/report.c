/* The fleet as JSON and as metrics. */
#include "ncap/api/json.h"
#include "ncap/api/route.h"
#include "ncap/fleet/fleet.h"
#include "support/prometheus.h"

#include <string.h>

static const char *const state_names[FLEET_STATES] = {"live", "silent", "departed", "unknown"};

static struct ieee1451_bytes bytes_of(const char *text)
{
    return (struct ieee1451_bytes){(const uint8_t *)text, strlen(text)};
}

static json_t *json_id(const struct message_id *id)
{
    struct buffer text = {0};

    message_id_print(id, &text);
    return json_from_buffer(&text);
}

static json_t *json_age(uint64_t then_ns, uint64_t now_ns)
{
    uint64_t milliseconds = (now_ns - then_ns) / MILLISECOND_NS;

    return json_real((double)milliseconds / 1000);
}

/* A number or null if it is one; a series, or anything else, stays text. */
static json_t *value_json(const char *text)
{
    json_t *value = json_loads(text, JSON_DECODE_ANY, NULL);

    if (json_is_number(value) || json_is_null(value)) {
        return value;
    }
    json_decref(value);
    return json_text(bytes_of(text));
}

static json_t *channel_json(const struct fleet *fleet, const struct fleet_channel *channel,
                            bool reachable, uint64_t now_ns)
{
    bool sampled = channel->heard_ns != 0;
    bool recent = now_ns - channel->heard_ns < fleet->options.period_ns + fleet->options.silence_ns;
    bool fresh = reachable && channel->current && (recent || channel->on_change);
    json_t *display = channel->has_units ? json_display(&channel->units, channel->lower_limit,
                                                        channel->upper_limit)
                                         : NULL;

    return json_pack("{si so so so? so? so? so? sb si}", "channel", channel->number, "name",
                     json_text(bytes_of(channel->name)), "value", value_json(channel->value),
                     "unit", channel->has_units ? json_unit(&channel->units) : NULL, "display",
                     display, "time", sampled ? json_time(channel->time_ns) : NULL, "age",
                     sampled ? json_age(channel->heard_ns, now_ns) : NULL, "fresh", fresh,
                     "error_code", channel->error);
}

static json_t *tim_json(const struct fleet *fleet, const struct fleet_tim *tim, bool live,
                        uint64_t now_ns)
{
    json_t *channels = json_array();

    for (size_t i = 0; i < tim->channel_count; i++) {
        json_array_append_new(channels,
                              channel_json(fleet, &tim->channels[i], live && tim->present, now_ns));
    }
    return json_pack("{so so sb so}", "id", json_id(&tim->id), "name",
                     json_text(bytes_of(tim->name)), "present", tim->present, "channels", channels);
}

static json_t *ncap_json(const struct fleet *fleet, const struct fleet_ncap *ncap, uint64_t now_ns)
{
    enum fleet_state state = fleet_state(fleet, ncap, now_ns);
    json_t *tims = json_array();

    for (size_t i = 0; i < ncap->tim_count; i++) {
        json_array_append_new(tims, tim_json(fleet, &ncap->tims[i], state == FLEET_LIVE, now_ns));
    }
    return json_pack("{so so so ss so? sI sI sI so so}", "id", json_id(&ncap->id), "name",
                     json_text(bytes_of(ncap->name)), "path",
                     json_text(bytes_of(roster_path(ncap))), "state", state_names[state], "age",
                     ncap->heard_ns != 0 ? json_age(ncap->heard_ns, now_ns) : NULL, "returns",
                     (json_int_t)ncap->returns, "samples", (json_int_t)ncap->samples,
                     "unacknowledged", (json_int_t)ncap->unacknowledged, "alarms",
                     ncap->alarms != NULL ? json_incref(ncap->alarms) : json_array(), "tims", tims);
}

static json_t *fleet_json(const struct fleet *fleet)
{
    uint64_t now_ns = clock_steady_ns();
    json_t *ncaps = json_array();

    for (size_t i = 0; i < fleet->roster.count; i++) {
        json_array_append_new(ncaps, ncap_json(fleet, fleet->roster.ncaps[i], now_ns));
    }
    return json_pack("{s{ss sb so} sI so}", "broker", "url", fleet->options.address.url,
                     "connected", fleet->connected_ns != 0, "problem",
                     json_text(bytes_of(fleet->problem.message)), "left_out",
                     (json_int_t)fleet->roster.left_out, "ncaps", ncaps);
}

void get_fleet(struct request *request)
{
    const struct fleet *fleet = fleet_of(request->host);

    api_answer_json(request, fleet != NULL
                                 ? fleet_json(fleet)
                                 : json_pack("{sn si s[]}", "broker", "left_out", 0, "ncaps"));
}

static void add_ncap_metrics(const struct fleet *fleet, struct buffer *out)
{
    uint64_t now_ns = clock_steady_ns();
    unsigned counts[FLEET_STATES] = {0};
    struct buffer labels = {0};

    metric_head(out, "ncap_fleet_up", "Whether an NCAP of the fleet is live.");
    for (size_t i = 0; i < fleet->roster.count; i++) {
        const struct fleet_ncap *ncap = fleet->roster.ncaps[i];
        enum fleet_state state = fleet_state(fleet, ncap, now_ns);
        counts[state]++;
        buffer_add_text(&labels, "id=\"");
        message_id_print(&ncap->id, &labels);
        buffer_add_byte(&labels, '"');
        metric_label(&labels, "name", bytes_of(ncap->name));
        metric_line(out, "ncap_fleet_up", labels.data, state == FLEET_LIVE);
        buffer_free(&labels);
    }
    metric_head(out, "ncap_fleet_ncaps", "NCAPs of the fleet, by state.");
    for (size_t i = 0; i < FLEET_STATES; i++) {
        metric_label(&labels, "state", bytes_of(state_names[i]));
        metric_line(out, "ncap_fleet_ncaps", labels.data, counts[i]);
        buffer_free(&labels);
    }
}

void fleet_metrics(struct service *service, struct buffer *out)
{
    static const char *const bounds[FLEET_DELAY_BOUNDS] = {"over=\"0.001\"", "over=\"0.01\"",
                                                           "over=\"0.1\"", "over=\"1\""};
    const struct fleet *fleet = CONTAINER_OF(service, struct fleet, service);

    add_ncap_metrics(fleet, out);
    metric(out, "ncap_fleet_channels", "Channels of the fleet.",
           (double)fleet->roster.channel_count);
    metric(out, "ncap_fleet_alarms", "Unacknowledged alarms that the fleet lists.",
           (double)fleet->roster.alarm_count);
    metric(out, "ncap_fleet_left_out_total", "NCAPs, TIMs, channels and alarms that found no room.",
           (double)fleet->roster.left_out);
    metric(out, "ncap_fleet_malformed_total", "Messages that could not be decoded.",
           (double)fleet->malformed);
    metric(out, "ncap_fleet_samples_total", "Samples received.", (double)fleet->samples);
    metric(out, "ncap_fleet_delay_seconds_total", "The sum of the samples' ages on arrival.",
           fleet->delay_seconds);
    metric_head(out, "ncap_fleet_late_samples_total", "Samples that took over so many seconds.");
    for (size_t i = 0; i < FLEET_DELAY_BOUNDS; i++) {
        metric_line(out, "ncap_fleet_late_samples_total", bounds[i], (double)fleet->late[i]);
    }
    broker_metrics(fleet->broker, "ncap_fleet_broker", out);
}
