/* The binding's life, from its URL to its farewell. */
#include "ncap/mqtt/services.h"
#include "support/prometheus.h"

#include <stdlib.h>
#include <string.h>

bool binding_send(struct binding *binding, const char *topic, enum message_form form,
                  struct message *message)
{
    enum message_dialect dialect = binding->options.dialect;
    bool acknowledged = dialect != DIALECT_KEIO && message->kind != MESSAGE_NOTIFICATION;
    struct buffer payload = {0};

    message->ncap = binding->id;
    bool fits = message_encode(message, form, dialect, &payload);
    if (fits) {
        broker_publish(binding->broker, &(struct broker_message){.topic = topic,
                                                                 .payload = buffer_bytes(&payload),
                                                                 .qos = acknowledged});
    }
    buffer_free(&payload);
    return fits;
}

static void connected(void *context)
{
    struct binding *binding = context;

    binding->alarms.owed = true;
    if (!binding->stopping) {
        announce_all(binding, true);
    }
}

static uint64_t turn(struct service *service, uint64_t now_ns)
{
    struct binding *binding = CONTAINER_OF(service, struct binding, service);
    uint64_t alarms_ns = alarms_turn(binding, now_ns);
    uint64_t subscriptions_ns = subscriptions_turn(binding, now_ns);

    return alarms_ns < subscriptions_ns ? alarms_ns : subscriptions_ns;
}

static void stop(struct service *service)
{
    struct binding *binding = CONTAINER_OF(service, struct binding, service);

    binding->stopping = true;
    alarms_send_if_changed(binding);
    subscriptions_close(binding);
    announce_all(binding, false);
}

static void close_binding(struct service *service)
{
    struct binding *binding = CONTAINER_OF(service, struct binding, service);

    broker_close(binding->broker);
    tims_close(binding);
    buffer_free(&binding->topics[MESSAGE_BINARY]);
    buffer_free(&binding->topics[MESSAGE_CSV]);
    free(binding);
}

static void add_metrics(struct service *service, struct buffer *out)
{
    struct binding *binding = CONTAINER_OF(service, struct binding, service);

    broker_metrics(binding->broker, "ncap_mqtt", out);
    metric(out, "ncap_mqtt_commands_total", "Commands for this NCAP.",
           (double)binding->counts.commands);
    metric(out, "ncap_mqtt_events_total", "Samples for subscribers.",
           (double)binding->counts.events);
    metric(out, "ncap_mqtt_refused_total", "Replies with an error code.",
           (double)binding->counts.refused);
    metric(out, "ncap_mqtt_malformed_total", "Messages that could not be read.",
           (double)binding->counts.malformed);
    metric(out, "ncap_mqtt_retained_total", "Commands refused for being retained.",
           (double)binding->counts.retained);
    metric(out, "ncap_mqtt_thinned_total", "Samples that came too fast for the data topics.",
           (double)binding->counts.thinned);
    metric(out, "ncap_mqtt_subscriptions", "Subscriptions to events and heartbeats.",
           (double)binding->subscription_count);
}

static bool read_address(const struct binding_options *options, struct broker_address *address,
                         struct failure *failure)
{
    if (!broker_address_init(address, options->url, options->password_file, options->ca_file,
                             failure)) {
        return false;
    }
    if (strchr(address->path, '/') == NULL || strstr(address->path, "//") != NULL) {
        return fail(failure, "give this NCAP a location and a name: %s/LOCATION/NAME",
                    address->url);
    }
    return strpbrk(address->path, "+#") == NULL ||
           fail(failure, "a location or a name cannot hold + or #");
}

bool binding_check(const struct binding_options *options, struct failure *failure)
{
    struct broker_address address;

    return read_address(options, &address, failure);
}

static void take_name(struct binding *binding)
{
    const char *path = binding->address.path;
    struct buffer identity = {0};

    binding->name = strrchr(path, '/') + 1;
    buffer_printf(&binding->topics[MESSAGE_BINARY], TOPIC_BINARY "/%s", path);
    buffer_printf(&binding->topics[MESSAGE_CSV], TOPIC_CSV "/%s", path);
    buffer_printf(&identity, "ncap %s", path);
    binding->id = binding->options.has_id ? binding->options.id : derive_id(&identity);
    buffer_free(&identity);
}

static bool open_broker(struct binding *binding, struct failure *failure)
{
    const struct message departure = {.service = SERVICE_NCAP_DEPART,
                                      .kind = MESSAGE_ANNOUNCEMENT,
                                      .ncap = binding->id,
                                      .name = binding->name};
    struct buffer will = {0};

    message_encode(&departure, MESSAGE_BINARY, binding->options.dialect, &will);
    const struct broker_options options = {
        .address = &binding->address,
        .will = {.topic = TOPIC_BINARY_ANNOUNCEMENTS, .payload = buffer_bytes(&will), .qos = 1},
        .at_most_once = true,
        .tries_version_5 = true,
        .context = binding,
        .connected = connected,
        .received = commands_receive,
    };
    binding->broker = broker_open(&binding->host->loop, &options, failure);
    buffer_free(&will);
    if (binding->broker == NULL) {
        return false;
    }
    broker_subscribe(binding->broker, binding->topics[MESSAGE_BINARY].data);
    broker_subscribe(binding->broker, binding->topics[MESSAGE_CSV].data);
    broker_subscribe(binding->broker, TOPIC_BINARY);
    broker_subscribe(binding->broker, TOPIC_CSV);
    return true;
}

bool binding_start(struct host *host, const struct binding_options *options,
                   struct failure *failure)
{
    struct binding *binding = allocate(1, sizeof *binding);

    binding->service = (struct service){
        .turn = turn, .stop = stop, .close = close_binding, .metrics = add_metrics};
    binding->host = host;
    binding->options = *options;
    if (options->period_ns == 0) {
        binding->options.period_ns = DEFAULT_PERIOD_NS;
    }
    if (read_address(options, &binding->address, failure)) {
        take_name(binding);
        if (tims_open(binding, failure) && open_broker(binding, failure)) {
            host_add_service(host, &binding->service);
            return true;
        }
    }
    close_binding(&binding->service);
    return false;
}
