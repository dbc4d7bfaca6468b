#include "private.h"

#include <string.h>

void ieee1451_client_port_init(struct ieee1451_client_port *port, struct ieee1451_object *owner,
                               const char *name, const char *server)
{
    port->server = server;
    ieee1451_object_init(&port->object, &ieee1451_client_port_class, name);
    ieee1451_object_register(owner, &port->object);
}

enum ieee1451_error ieee1451_client_port_execute_async(struct ieee1451_client_port *port,
                                                       struct ieee1451_call *call)
{
    struct ieee1451_ncap *ncap = ieee1451_ncap_of(&port->object);
    struct ieee1451_object *server = ieee1451_ncap_find(ncap, port->server);

    call->caller = port->object.owner;
    if (server != NULL) {
        return ieee1451_perform(server, call);
    }
    call->fault = NULL;
    call->out.count = 0;
    lib1451_finish(ncap, call, IEEE1451_ERROR_NOT_FOUND);
    return IEEE1451_ERROR_NOT_FOUND;
}

static const void *keep(struct ieee1451_memory *memory, const void *bytes, size_t size, bool *kept)
{
    void *copy = memory != NULL && size > 0 ? memory->take(memory, size) : NULL;

    *kept = *kept && (copy != NULL || size == 0);
    return copy != NULL ? memcpy(copy, bytes, size) : NULL;
}

static bool keep_result(struct ieee1451_memory *memory, struct ieee1451_argument *result)
{
    bool kept = true;

    if (result->type == IEEE1451_TYPE_TEXT || result->type == IEEE1451_TYPE_OCTETS) {
        result->as.bytes.data = keep(memory, result->as.bytes.data, result->as.bytes.size, &kept);
    } else if (result->type == IEEE1451_TYPE_NUMBERS) {
        struct ieee1451_numbers *numbers = &result->as.numbers;
        numbers->data = keep(memory, numbers->data, numbers->count * sizeof(double), &kept);
    } else if (result->type == IEEE1451_TYPE_SAMPLE) {
        struct ieee1451_sample sample = *result->as.sample;
        sample.values = keep(memory, sample.values, sample.count * sizeof(double), &kept);
        sample.raw = NULL;
        result->as.sample = keep(memory, &sample, sizeof sample, &kept);
    }
    return kept;
}

struct blocking_call {
    struct ieee1451_call call;
    struct ieee1451_memory *results;
};

/* Other blocks may run before the waiter does, and change what the results point to. */
static void keep_results(struct ieee1451_call *call)
{
    struct ieee1451_memory *memory = CONTAINING(call, struct blocking_call, call)->results;
    bool kept = true;

    if (call->fault != NULL) {
        call->fault = keep(memory, call->fault, sizeof *call->fault, &kept);
    }
    for (size_t i = 0; i < call->out.count; i++) {
        if (!keep_result(memory, &call->out.items[i])) {
            call->out.count = i;
        }
    }
}

enum ieee1451_error ieee1451_client_port_execute(struct ieee1451_client_port *port,
                                                 struct ieee1451_call *call,
                                                 struct ieee1451_memory *results)
{
    struct ieee1451_ncap *ncap = ieee1451_ncap_of(&port->object);
    struct blocking_call blocking = {*call, results};

    if (ncap->wait == NULL || ncap->deliveries != NULL) {
        call->error = IEEE1451_ERROR_STATE;
        return call->error;
    }
    blocking.call.done = keep_results;
    ieee1451_client_port_execute_async(port, &blocking.call);
    while (blocking.call.error == IEEE1451_PENDING) {
        ncap->wait(ncap);
    }
    blocking.call.done = call->done;
    *call = blocking.call;
    return call->error;
}

void ieee1451_publisher_port_init(struct ieee1451_publisher_port *port,
                                  struct ieee1451_object *owner, const char *name,
                                  const char *topic)
{
    *port = (struct ieee1451_publisher_port){.key = IEEE1451_KEY_FIRST_VENDOR, .topic = topic};
    ieee1451_object_init(&port->object, &ieee1451_publisher_port_class, name);
    ieee1451_object_register(owner, &port->object);
}

void ieee1451_publisher_port_publish(const struct ieee1451_publisher_port *port,
                                     struct ieee1451_argument content)
{
    const struct ieee1451_publication publication = {port->key, &port->object, content,
                                                     port->domain, port->topic};

    ieee1451_publish(&publication);
}

void lib1451_subscriber_port_start(struct ieee1451_subscriber_port *port,
                                   const struct ieee1451_class *type, struct ieee1451_object *owner,
                                   const char *name, const struct ieee1451_subscriber *wanted)
{
    port->subscriber = *wanted;
    ieee1451_object_init(&port->object, type, name);
    ieee1451_object_register(owner, &port->object);
    ieee1451_subscribe(ieee1451_ncap_of(owner), &port->subscriber);
}

void ieee1451_subscriber_port_init(struct ieee1451_subscriber_port *port,
                                   struct ieee1451_object *owner, const char *name,
                                   const struct ieee1451_subscriber *wanted)
{
    lib1451_subscriber_port_start(port, &ieee1451_subscriber_port_class, owner, name, wanted);
}

static enum ieee1451_error return_text(struct ieee1451_call *call, const char *text)
{
    return ieee1451_call_return(call, ieee1451_argument_text(text != NULL ? text : ""));
}

static enum ieee1451_error return_publication(struct ieee1451_call *call, uint64_t domain,
                                              uint8_t key, const char *topic)
{
    ieee1451_call_return(call, ieee1451_argument_integer((int64_t)domain));
    ieee1451_call_return(call, ieee1451_argument_integer(key));
    return return_text(call, topic);
}

static enum ieee1451_error get_server(struct ieee1451_object *object, struct ieee1451_call *call)
{
    return return_text(call, ((struct ieee1451_client_port *)object)->server);
}

static enum ieee1451_error get_publication(struct ieee1451_object *object,
                                           struct ieee1451_call *call)
{
    const struct ieee1451_publisher_port *port = (struct ieee1451_publisher_port *)object;

    return return_publication(call, port->domain, port->key, port->topic);
}

static enum ieee1451_error get_source(struct ieee1451_object *object, struct ieee1451_call *call)
{
    return return_text(call, ((struct ieee1451_subscriber_port *)object)->subscriber.tag);
}

static enum ieee1451_error get_subscription(struct ieee1451_object *object,
                                            struct ieee1451_call *call)
{
    const struct ieee1451_subscriber *wanted =
        &((struct ieee1451_subscriber_port *)object)->subscriber;

    return return_publication(call, wanted->domain, wanted->key, wanted->topic);
}

static const struct ieee1451_method client_methods[] = {
    {IEEE1451_OP_GET_PORT_TAG, false, "GetServerObjectTag", "", get_server},
    {0},
};

static const struct ieee1451_method publisher_methods[] = {
    {IEEE1451_OP_GET_PUBLICATION, false, "GetPublication", "", get_publication},
    {0},
};

static const struct ieee1451_method subscriber_methods[] = {
    {IEEE1451_OP_GET_PORT_TAG, false, "GetSourceObjectTag", "", get_source},
    {IEEE1451_OP_GET_PUBLICATION, false, "GetSubscription", "", get_subscription},
    {0},
};

const struct ieee1451_class ieee1451_client_port_class = {
    .name = "ClientPort",
    .id = "1.1.3.1.1.1",
    .parent = &ieee1451_service_class,
    .methods = client_methods,
};

const struct ieee1451_class ieee1451_publisher_port_class = {
    .name = "PublisherPort",
    .id = "1.1.3.1.2.1",
    .parent = &ieee1451_service_class,
    .methods = publisher_methods,
};

const struct ieee1451_class ieee1451_subscriber_port_class = {
    .name = "SubscriberPort",
    .id = "1.1.3.2",
    .parent = &ieee1451_service_class,
    .methods = subscriber_methods,
};
