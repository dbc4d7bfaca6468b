#include "ncap/mqtt/broker_thread.h"

#if HAVE_MQTT

#include "support/clock.h"

#include <errno.h>
#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <poll.h>
#include <string.h>
#include <sys/eventfd.h>

#define KEEPALIVE_SECONDS 10
#define FIRST_PAUSE_MS 100
#define LONGEST_PAUSE_MS 3200
#define PACKETS_PER_TURN 256
#define SUBSCRIPTION_REFUSED 0x80
/* libmosquitto's own queue has no limit, so it is given only this many messages at a time. */
#define WINDOW 64

#define VERSION_5_OPTIONS (MQTT_SUB_OPT_RETAIN_AS_PUBLISHED | MQTT_SUB_OPT_NO_LOCAL)
/* Some old brokers hang up on version 5 without a word, but so does a proxy whose broker is down.
 */
#define SILENCES_BEFORE_FALLBACK 3

/* One connection. Each has a new client, which remembers nothing to send again. */
struct attempt {
    struct broker_shared *shared;
    struct mosquitto *client;
    bool version_5;
    bool version_refused;
    bool unanswered; /* somebody took the connection, and sent no CONNACK */
    bool accepted;
    struct failure why;
    size_t filters_done;
    struct buffer batch;
    size_t batch_done;
    uint64_t taken; /* messages from the outbox */
    uint64_t handed;
    uint64_t sent;
};

static void tell_loop(struct broker_shared *shared, enum record_kind kind,
                      const struct broker_message *message)
{
    pthread_mutex_lock(&shared->lock);
    bool was_idle = shared->inbox.size == 0;
    if (kind == RECORD_MESSAGE &&
        (message->payload.size > BROKER_MESSAGE_LIMIT || shared->inbox.size > BROKER_QUEUE_LIMIT)) {
        shared->counts.unread++;
    } else {
        shared->counts.received += kind == RECORD_MESSAGE;
        shared->counts.connected |= kind == RECORD_CONNECTED;
        record_add(&shared->inbox, kind, message);
    }
    pthread_mutex_unlock(&shared->lock);
    if (was_idle) {
        eventfd_write(shared->wake_loop, 1);
    }
}

/* The first cause is the telling one. */
static void blame(struct attempt *attempt, const char *why)
{
    size_t size = strlen(why);

    if (attempt->why.message[0] == '\0' && size > 0) {
        failure_set(&attempt->why, "%.*s", (int)size - (why[size - 1] == '.'), why);
    }
}

static bool succeeded(struct attempt *attempt, int result)
{
    if (result == MOSQ_ERR_EAI) {
        blame(attempt, "cannot find that host");
    } else if (result == MOSQ_ERR_KEEPALIVE) {
        blame(attempt, "the broker does not answer");
    } else if (result != MOSQ_ERR_SUCCESS) {
        blame(attempt, mosquitto_strerror(result));
    }
    return result == MOSQ_ERR_SUCCESS;
}

static void on_connect(struct mosquitto *client, void *context, int refusal)
{
    struct attempt *attempt = context;

    (void)client;
    attempt->unanswered = false;
    attempt->version_refused = refusal == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION;
    if (refusal != 0) {
        blame(attempt, attempt->version_5 ? mosquitto_reason_string(refusal)
                                          : mosquitto_connack_string(refusal));
    } else if (!attempt->accepted) {
        attempt->accepted = true;
        tell_loop(attempt->shared, RECORD_CONNECTED, &(struct broker_message){.topic = ""});
        if (attempt->shared->tries_version_5 && !attempt->version_5) {
            tell_loop(attempt->shared, RECORD_REFUSED,
                      &(struct broker_message){.topic = "the broker speaks only MQTT 3.1.1"});
        }
    }
}

static void on_subscribe(struct mosquitto *client, void *context, int id, int count,
                         const int *granted)
{
    (void)client;
    (void)id;
    if (count > 0 && granted[0] >= SUBSCRIPTION_REFUSED) {
        tell_loop(((struct attempt *)context)->shared, RECORD_REFUSED,
                  &(struct broker_message){.topic = "the broker refused a subscription"});
    }
}

static void on_message(struct mosquitto *client, void *context,
                       const struct mosquitto_message *message)
{
    struct broker_message ours = {message->topic,
                                  {message->payload, (size_t)message->payloadlen},
                                  message->qos,
                                  message->retain};

    (void)client;
    tell_loop(((struct attempt *)context)->shared, RECORD_MESSAGE, &ours);
}

static void on_publish(struct mosquitto *client, void *context, int id)
{
    struct attempt *attempt = context;

    (void)client;
    (void)id;
    attempt->sent++;
    pthread_mutex_lock(&attempt->shared->lock);
    attempt->shared->counts.sent++;
    pthread_mutex_unlock(&attempt->shared->lock);
}

/* Only the log says what was wrong with a certificate. */
static void on_log(struct mosquitto *client, void *context, int level, const char *text)
{
    (void)client;
    if (level == MOSQ_LOG_ERR) {
        blame(context, text);
    }
}

static int set_trust(struct mosquitto *client, const struct broker_address *address)
{
    if (address->ca_file[0] == '\0') {
        return mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, 1);
    }
    return mosquitto_tls_set(client, address->ca_file, NULL, NULL, NULL, NULL);
}

static int dial(struct attempt *attempt)
{
    const struct broker_address *address = &attempt->shared->address;
    struct mosquitto *client = attempt->client;
    int result = address->tls ? set_trust(client, address) : MOSQ_ERR_SUCCESS;

    mosquitto_connect_callback_set(client, on_connect);
    mosquitto_subscribe_callback_set(client, on_subscribe);
    mosquitto_message_callback_set(client, on_message);
    mosquitto_publish_callback_set(client, on_publish);
    mosquitto_log_callback_set(client, on_log);
    if (attempt->version_5) {
        mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5);
    }
    mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
    /* A smaller window would let QoS 0 overtake QoS 1. */
    mosquitto_int_option(client, MOSQ_OPT_SEND_MAXIMUM, WINDOW);
    if (result == MOSQ_ERR_SUCCESS && address->user[0] != '\0') {
        result = mosquitto_username_pw_set(client, address->user,
                                           address->password[0] != '\0' ? address->password : NULL);
    }
    if (result == MOSQ_ERR_SUCCESS && attempt->shared->will.size > 0) {
        struct broker_message will;
        record_next(&attempt->shared->will, &(size_t){0}, &will);
        result = mosquitto_will_set(client, will.topic, (int)will.payload.size, will.payload.data,
                                    will.qos, will.retained);
    }
    return result != MOSQ_ERR_SUCCESS
               ? result
               : mosquitto_connect(client, address->host, address->port, KEEPALIVE_SECONDS);
}

/* Together, so that a subscription goes out ahead of the question whose answer it is for. */
static bool take_work(struct attempt *attempt, struct buffer *filters)
{
    struct broker_shared *shared = attempt->shared;

    pthread_mutex_lock(&shared->lock);
    if (attempt->filters_done < shared->filters.size) {
        buffer_add(filters, shared->filters.data + attempt->filters_done,
                   shared->filters.size - attempt->filters_done);
        attempt->filters_done = shared->filters.size;
    }
    if (attempt->batch_done == attempt->batch.size) {
        buffer_free(&attempt->batch);
        attempt->batch = shared->outbox;
        attempt->batch_done = 0;
        attempt->taken += shared->outbox_count;
        shared->outbox = (struct buffer){0};
        shared->outbox_count = 0;
    }
    pthread_mutex_unlock(&shared->lock);
    return attempt->batch_done < attempt->batch.size;
}

static void send_work(struct attempt *attempt)
{
    struct broker_message message;
    bool more = true;

    while (more && attempt->handed < attempt->sent + WINDOW) {
        struct buffer filters = {0};
        more = take_work(attempt, &filters);
        for (size_t at = 0; at < filters.size; at += strlen(filters.data + at) + 1) {
            mosquitto_subscribe_v5(attempt->client, NULL, filters.data + at,
                                   attempt->shared->subscription_qos,
                                   attempt->version_5 ? VERSION_5_OPTIONS : 0, NULL);
        }
        buffer_free(&filters);
        if (more) {
            record_next(&attempt->batch, &attempt->batch_done, &message);
            int result =
                mosquitto_publish(attempt->client, NULL, message.topic, (int)message.payload.size,
                                  message.payload.data, message.qos, message.retained);
            attempt->handed += result == MOSQ_ERR_SUCCESS;
        }
    }
}

static bool is_closing(struct broker_shared *shared)
{
    pthread_mutex_lock(&shared->lock);
    bool closing = shared->closing;
    pthread_mutex_unlock(&shared->lock);
    return closing;
}

/* Returns what the socket, which may be -1, is ready for. */
static int wait_for(struct broker_shared *shared, int socket, bool writing, int patience_ms)
{
    struct pollfd wanted[] = {
        {.fd = socket, .events = writing ? POLLIN | POLLOUT : POLLIN},
        {.fd = shared->wake_thread, .events = POLLIN},
    };

    if (poll(wanted, 2, patience_ms) > 0 && wanted[1].revents != 0) {
        eventfd_read(shared->wake_thread, &(eventfd_t){0});
    }
    return wanted[0].revents;
}

/* TLS may hold data that poll() cannot see, so only EAGAIN says that all has been read. */
static bool read_packets(struct attempt *attempt, bool *more)
{
    for (int i = 0; i < PACKETS_PER_TURN && *more; i++) {
        errno = 0;
        if (!succeeded(attempt, mosquitto_loop_read(attempt->client, 1))) {
            return false;
        }
        *more = errno != EAGAIN;
    }
    return true;
}

static void converse(struct attempt *attempt)
{
    struct mosquitto *client = attempt->client;
    uint64_t deadline_ns = clock_steady_ns() + KEEPALIVE_SECONDS * SECOND_NS;
    bool unread = false;

    while (mosquitto_socket(client) >= 0 &&
           (attempt->accepted || clock_steady_ns() < deadline_ns)) {
        bool closing = is_closing(attempt->shared);
        if (attempt->accepted) {
            send_work(attempt);
        }
        if (closing && attempt->sent >= attempt->handed) {
            mosquitto_disconnect(client);
            return;
        }
        int ready = wait_for(attempt->shared, mosquitto_socket(client),
                             mosquitto_want_write(client), unread ? 0 : 1000);
        unread = unread || (ready & ~POLLOUT) != 0;
        if (!read_packets(attempt, &unread) ||
            !succeeded(attempt, mosquitto_loop_write(client, 1)) ||
            !succeeded(attempt, mosquitto_loop_misc(client))) {
            return;
        }
    }
    blame(attempt, "the broker does not answer");
}

static void end_attempt(struct attempt *attempt)
{
    struct broker_shared *shared = attempt->shared;

    mosquitto_destroy(attempt->client);
    buffer_free(&attempt->batch);
    pthread_mutex_lock(&shared->lock);
    shared->counts.connected = false;
    shared->counts.unsent_absent += attempt->taken - attempt->sent + shared->outbox_count;
    buffer_free(&shared->outbox);
    shared->outbox_count = 0;
    pthread_mutex_unlock(&shared->lock);
    tell_loop(shared, RECORD_LOST, &(struct broker_message){.topic = attempt->why.message});
}

static void start_library(void)
{
    mosquitto_lib_init();
}

void broker_keep_connected(struct broker_shared *shared)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    int pause_ms = FIRST_PAUSE_MS;
    unsigned silences = 0;
    bool version_5_has_worked = false;
    bool fall_back = false;

    pthread_once(&once, start_library);
    while (!is_closing(shared)) {
        struct attempt attempt = {.shared = shared,
                                  .version_5 = shared->tries_version_5 && !fall_back};
        attempt.client = mosquitto_new(NULL, true, &attempt);
        if (succeeded(&attempt, attempt.client != NULL ? dial(&attempt) : MOSQ_ERR_ERRNO)) {
            attempt.unanswered = true;
            converse(&attempt);
        }
        version_5_has_worked |= attempt.version_5 && attempt.accepted;
        silences = attempt.version_5 && attempt.unanswered ? silences + 1 : 0;
        fall_back = (attempt.version_5 && attempt.version_refused) ||
                    (silences == SILENCES_BEFORE_FALLBACK && !version_5_has_worked);
        end_attempt(&attempt);
        pause_ms = attempt.accepted ? FIRST_PAUSE_MS : pause_ms;
        if (!is_closing(shared)) {
            wait_for(shared, -1, false, pause_ms);
        }
        pause_ms = pause_ms < LONGEST_PAUSE_MS ? 2 * pause_ms : pause_ms;
    }
}

#else

/* broker_address_init() has refused already. */
void broker_keep_connected(struct broker_shared *shared)
{
    (void)shared;
}

#endif
