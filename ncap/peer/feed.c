/* A proxy that has subscribers subscribes at its peer, and publishes here what it hears there. */
#include "ncap/client/client.h"
#include "ncap/peer/proxy.h"
#include "support/clock.h"

#include <stdlib.h>
#include <string.h>

static struct ieee1451_object *object_of(struct proxy *proxy)
{
    return &proxy->parameter.object;
}

/* Subscriptions may overlap. Only the nearest at or above a proxy speaks for it. */
static bool is_fed_by(struct proxy *proxy, const struct proxy *feeder)
{
    while (proxy != NULL && proxy != feeder && proxy->subscription == 0) {
        proxy = proxy_of(object_of(proxy)->owner);
    }
    return proxy == feeder;
}

static void forget_below(struct proxy *top, const struct proxy *feeder)
{
    struct ieee1451_object *root = object_of(top);

    for (struct ieee1451_object *at = root; at != NULL; at = ieee1451_object_walk(root, at)) {
        if (is_fed_by(proxy_of(at), feeder)) {
            ieee1451_parameter_forget(&proxy_of(at)->parameter);
        }
    }
}

static void lose(struct proxy *proxy)
{
    free(proxy->own_tag);
    proxy->own_tag = NULL;
    forget_below(proxy, proxy);
}

void feed_disconnect(struct proxy *proxy)
{
    proxy->subscription = 0;
    proxy->refused = false;
    lose(proxy);
}

static void unsubscribe(struct proxy *proxy)
{
    if (proxy->subscription != 0) {
        uplink_ask(&proxy->peer->uplink, NULL,
                   json_pack("{sI}", "unsubscribe", (json_int_t)proxy->subscription));
    }
    proxy->subscription = 0;
}

static void subscribed(struct question *question, const struct answer *answer)
{
    struct proxy *proxy = CONTAINER_OF(question, struct proxy, subscribing);
    double number = member_number(answer->body, "subscription");

    proxy->is_subscribing = false;
    if (answer->loss != IEEE1451_OK) {
        return;
    }
    unsubscribe(proxy);
    if (number >= 1 && number <= UINT32_MAX) {
        proxy->subscription = number;
        return;
    }
    lose(proxy);
    proxy->refused = true;
    report("peer %s: cannot subscribe to %s: %s", (const char *)proxy->peer->block.object.name.data,
           proxy->tag, member_text(json_object_get(answer->body, "error"), "message"));
}

static json_t *rate_json(uint64_t period_ns)
{
    /* No server takes a rate above 100 MHz as a number. */
    return period_ns <= 10 ? json_string("max") : json_real((double)SECOND_NS / (double)period_ns);
}

void feed_review(struct proxy *proxy)
{
    const struct ieee1451_object *object = object_of(proxy);

    if (!proxy->peer->uplink.up || proxy->is_subscribing) {
        return;
    }
    if (object->subscribers == NULL) {
        if (proxy->subscription != 0 || proxy->refused) {
            unsubscribe(proxy);
            feed_disconnect(proxy);
        }
    } else if (!proxy->refused &&
               (proxy->subscription == 0 || proxy->period_ns != object->period_ns)) {
        /* The old subscription ends only when the new one stands, so that sampling goes on. */
        proxy->period_ns = object->period_ns;
        proxy->is_subscribing = true;
        proxy->subscribing.answered = subscribed;
        uplink_ask(&proxy->peer->uplink, &proxy->subscribing,
                   json_pack("{ss so*}", "subscribe", proxy->tag, "rate",
                             proxy->period_ns > 0 ? rate_json(proxy->period_ns) : NULL));
    }
}

static void take_sample(struct proxy *proxy, const json_t *json)
{
    struct ieee1451_parameter *parameter = &proxy->parameter;
    struct value value = {0};
    const struct ieee1451_sample *sample = &value.sample;

    if (!value_read(&value, IEEE1451_TYPE_SAMPLE, json) || !proxy_take_unit(proxy, json)) {
        ieee1451_parameter_forget(parameter);
    } else if (!parameter->has_value || sample->sequence != parameter->held.sequence ||
               sample->time_ns != parameter->held.time_ns) {
        parameter->values = reallocate(parameter->values, sample->count + 1, sizeof(double));
        parameter->count = sample->count;
        ieee1451_parameter_hold(parameter, sample);
    }
    value_free(&value);
}

/* Each subscriber gets IEEE1451_KEY_FOUND, as it would if a STIM here had come back. */
static void bind_anew(struct proxy *proxy)
{
    struct ieee1451_object *object = object_of(proxy);
    size_t count = 0;

    for (const struct ieee1451_subscriber *at = object->subscribers; at != NULL; at = at->next) {
        count++;
    }
    for (; count > 0 && object->subscribers != NULL; count--) {
        struct ieee1451_subscriber *subscriber = object->subscribers;
        ieee1451_unsubscribe(subscriber);
        ieee1451_subscribe(&proxy->peer->host->ncap, subscriber);
    }
}

static void described(struct question *question, const struct answer *answer)
{
    struct proxy *proxy = CONTAINER_OF(question, struct proxy, describing);
    const json_t *sample = json_object_get(answer->body, "sample");

    proxy->is_describing = false;
    if (proxy->own_tag == NULL || sample == NULL || !proxy_take_unit(proxy, answer->body)) {
        return;
    }
    proxy->parameter.writable = member_flag(answer->body, "writable");
    bind_anew(proxy);
    /* A setpoint may never be published again. */
    if (json_is_object(sample) && !proxy->parameter.has_value) {
        take_sample(proxy, sample);
    }
}

static void find(struct proxy *proxy, const char *own_tag)
{
    bool is_news = proxy->own_tag == NULL;

    free(proxy->own_tag);
    proxy->own_tag = copy_text(own_tag);
    if (is_news && !proxy->is_describing) {
        proxy->is_describing = true;
        proxy->describing.answered = described;
        uplink_ask(&proxy->peer->uplink, &proxy->describing, proxy_request(proxy, "GET", ""));
    }
}

/* The proxy that a sample or an event is about, if this subscription speaks for it. */
static struct proxy *subject(struct proxy *feeder, const json_t *item)
{
    const char *tag = member_text(item, "tag");
    size_t length = feeder->own_tag != NULL ? strlen(feeder->own_tag) : 0;

    if (length == 0 || strncmp(tag, feeder->own_tag, length) != 0) {
        return NULL;
    }
    const char *below = tag + length + (tag[length] == '/');
    struct proxy *proxy = proxy_below(feeder->peer, object_of(feeder), below);
    return is_fed_by(proxy, feeder) ? proxy : NULL;
}

static void republish(struct proxy *proxy, const json_t *event)
{
    struct value content = {0};
    double key = member_number(event, "key");

    /* Subscribers trust a lower key to fix the content's type, and no server sends one this way. */
    if (key > IEEE1451_KEY_LOST && key <= UINT8_MAX &&
        value_read(&content, (enum ieee1451_type)member_text(event, "type")[0],
                   json_object_get(event, "content"))) {
        ieee1451_publish(&(struct ieee1451_publication){
            .key = (uint8_t)key,
            .source = object_of(proxy),
            .content = content.argument,
            .domain = strtoull(member_text(event, "domain"), NULL, 16),
            .topic = json_string_value(json_object_get(event, "topic")),
        });
    }
    value_free(&content);
}

static void take_event(struct proxy *feeder, const char *kind, const json_t *event)
{
    if (strcmp(kind, "found") == 0) {
        find(feeder, member_text(event, "tag"));
        return;
    }
    if (strcmp(kind, "lost") == 0) {
        lose(feeder);
        return;
    }
    struct proxy *proxy = subject(feeder, event);
    if (proxy == NULL) {
        return;
    }
    if (strcmp(kind, "no_value") == 0) {
        ieee1451_parameter_forget(&proxy->parameter);
    } else if (strcmp(kind, "presence") == 0 && !member_flag(event, "present")) {
        forget_below(proxy, feeder);
    } else if (strcmp(kind, "publication") == 0) {
        republish(proxy, event);
    }
}

static struct proxy *find_feeder(struct peer *peer, double subscription)
{
    struct ieee1451_object *root = &peer->block.object;

    for (struct ieee1451_object *at = root; at != NULL; at = ieee1451_object_walk(root, at)) {
        if (proxy_of(at) != NULL && subscription > 0 &&
            proxy_of(at)->subscription == subscription) {
            return proxy_of(at);
        }
    }
    return NULL;
}

void feed_hear(struct peer *peer, const json_t *message)
{
    struct proxy *feeder = find_feeder(peer, member_number(message, "subscription"));
    const json_t *samples = json_object_get(message, "samples");
    double missed = member_number(message, "missed");

    if (feeder == NULL) {
        return;
    }
    for (size_t i = 0; i < json_array_size(samples); i++) {
        struct proxy *proxy = subject(feeder, json_array_get(samples, i));
        if (proxy != NULL) {
            take_sample(proxy, json_array_get(samples, i));
        }
    }
    if (json_object_get(message, "event") != NULL) {
        take_event(feeder, member_text(message, "event"), message);
    } else if (samples == NULL) {
        peer->missed += missed > 0 && missed < (double)INT64_MAX ? (uint64_t)missed : 0;
        /* The news that a value is gone may be among what was missed, so start again. */
        unsubscribe(feeder);
        lose(feeder);
    }
}
