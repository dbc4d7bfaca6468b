#include "ncap/client/websocket.h"

#include "ncap/client/trouble.h"
#include "support/memory.h"

#include <errno.h>
#include <libwebsockets.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define CONNECT_SECONDS 5
#define PING_SECONDS 2
#define SILENCE_SECONDS 5
#define FIRST_RETRY_US 100000
#define LAST_RETRY_US 2000000
#define MESSAGE_LIMIT ((size_t)64 * 1024 * 1024)
/* With this much waiting for the loop, reading stops, and the server counts what is missed. */
#define BACKLOG_LIMIT ((size_t)1024 * 1024)

struct letter {
    struct letter *next;
    enum websocket_event event;
    unsigned connection;
    struct buffer text;
};

struct mailbox {
    pthread_mutex_t lock;
    struct letter *first;
    struct letter *last;
    atomic_size_t bytes;
};

struct websocket {
    const struct endpoint *endpoint;
    struct lws_context *lws;
    pthread_t thread;
    atomic_bool stopping;
    struct mailbox inbox;
    struct mailbox outbox;

    /* The loop's. */
    struct loop *loop;
    struct watch arrivals;
    websocket_fn *tell;
    void *context;
    unsigned reported_connection;

    /* The thread's. */
    enum {
        WAITING,
        CONNECTING,
        CONNECTED
    } state;
    struct lws *socket;
    unsigned connection; /* counts them */
    lws_sorted_usec_list_t timer;
    lws_usec_t retry_us;
    struct buffer gathered;
    bool throttled;
    struct failure cause; /* of the end that is coming, if it is known */
};

static void mailbox_put(struct mailbox *box, struct letter content)
{
    struct letter *letter = copy_bytes(&content, sizeof content);

    pthread_mutex_lock(&box->lock);
    *(box->first == NULL ? &box->first : &box->last->next) = letter;
    box->last = letter;
    box->bytes += sizeof *letter + letter->text.size;
    pthread_mutex_unlock(&box->lock);
}

static bool mailbox_take(struct mailbox *box, struct letter *content)
{
    pthread_mutex_lock(&box->lock);
    struct letter *letter = box->first;
    bool found = letter != NULL;
    if (found) {
        *content = *letter;
        box->first = letter->next;
        box->bytes -= sizeof *letter + letter->text.size;
        free(letter);
    }
    pthread_mutex_unlock(&box->lock);
    return found;
}

static void mailbox_empty(struct mailbox *box)
{
    struct letter letter;

    while (mailbox_take(box, &letter)) {
        buffer_free(&letter.text);
    }
}

/* Takes the gathered text along. */
static void post(struct websocket *self, enum websocket_event event)
{
    mailbox_put(&self->inbox, (struct letter){NULL, event, self->connection, self->gathered});
    self->gathered = (struct buffer){0};
    eventfd_write(self->arrivals.descriptor, 1);
}

static void start_connecting(lws_sorted_usec_list_t *timer);

static void went_down(struct websocket *self, const char *cause)
{
    if (self->state == WAITING || self->stopping) {
        return;
    }
    buffer_truncate(&self->gathered, 0);
    buffer_add_text(&self->gathered, self->cause.message[0] != '\0' ? self->cause.message : cause);
    post(self, WEBSOCKET_DOWN);
    self->state = WAITING;
    self->socket = NULL;
    lws_sul_schedule(self->lws, 0, &self->timer, start_connecting, self->retry_us);
    self->retry_us = 2 * self->retry_us < LAST_RETRY_US ? 2 * self->retry_us : LAST_RETRY_US;
}

static void give_up_connecting(lws_sorted_usec_list_t *timer)
{
    struct websocket *self = CONTAINER_OF(timer, struct websocket, timer);

    failure_set(&self->cause, "cannot connect: no answer within %d s", CONNECT_SECONDS);
    if (self->socket != NULL) {
        lws_set_timeout(self->socket, PENDING_TIMEOUT_USER_OK, LWS_TO_KILL_SYNC);
    }
    went_down(self, "");
}

static void start_connecting(lws_sorted_usec_list_t *timer)
{
    static const lws_retry_bo_t pings = {.secs_since_valid_ping = PING_SECONDS,
                                         .secs_since_valid_hangup = SILENCE_SECONDS};
    struct websocket *self = CONTAINER_OF(timer, struct websocket, timer);
    const struct lws_client_connect_info information = {
        .context = self->lws,
        .address = self->endpoint->host,
        .port = self->endpoint->port,
        .host = self->endpoint->authority.data,
        .path = "/api/v1/ws",
        /* A redirect would take the token elsewhere. */
        .ssl_connection =
            LCCSCF_HTTP_NO_FOLLOW_REDIRECT | (self->endpoint->tls ? LCCSCF_USE_SSL : 0),
        .alpn = "http/1.1",
        .retry_and_idle_policy = &pings,
        .pwsi = &self->socket,
    };

    self->state = CONNECTING;
    self->cause.message[0] = '\0';
    lws_sul_schedule(self->lws, 0, timer, give_up_connecting, CONNECT_SECONDS * LWS_US_PER_SEC);
    if (lws_client_connect_via_info(&information) == NULL) {
        went_down(self, "cannot connect");
    }
}

static void connecting_failed(struct websocket *self, struct lws *socket, const char *detail)
{
    struct failure cause;

    trouble_with_connection(self->endpoint, lws_http_client_http_response(socket), detail, &cause);
    went_down(self, cause.message);
}

static void connected(struct websocket *self)
{
    lws_sul_cancel(&self->timer);
    self->state = CONNECTED;
    self->connection++;
    self->retry_us = FIRST_RETRY_US;
    self->throttled = false;
    post(self, WEBSOCKET_UP);
}

static int add_token(const struct websocket *self, struct lws *socket, unsigned char **at,
                     size_t room)
{
    struct buffer value = {0};

    if (self->endpoint->token.size == 0) {
        return 0;
    }
    buffer_printf(&value, "Bearer %s", self->endpoint->token.data);
    int failed =
        lws_add_http_header_by_token(socket, WSI_TOKEN_HTTP_AUTHORIZATION,
                                     (unsigned char *)value.data, (int)value.size, at, *at + room);
    buffer_free(&value);
    return failed ? -1 : 0;
}

static int receive(struct websocket *self, struct lws *socket, const void *piece, size_t size)
{
    if (self->gathered.size + size > MESSAGE_LIMIT) {
        failure_set(&self->cause, "the server sent a message of over %zu bytes", MESSAGE_LIMIT);
        return -1;
    }
    lws_validity_confirmed(socket);
    buffer_add(&self->gathered, piece, size);
    if (lws_is_final_fragment(socket)) {
        post(self, WEBSOCKET_MESSAGE);
    }
    if (self->inbox.bytes > BACKLOG_LIMIT && !self->throttled) {
        self->throttled = true;
        lws_rx_flow_control(socket, 0);
    }
    return 0;
}

static int send_next(struct websocket *self, struct lws *socket)
{
    struct letter letter;
    int written = 0;

    if (!mailbox_take(&self->outbox, &letter)) {
        return 0;
    }
    if (letter.connection == self->connection) {
        written = lws_write(socket, (unsigned char *)letter.text.data + LWS_PRE,
                            letter.text.size - LWS_PRE, LWS_WRITE_TEXT);
    }
    buffer_free(&letter.text);
    lws_callback_on_writable(socket);
    return written < 0 ? -1 : 0;
}

static void woken(struct websocket *self)
{
    if (self->state != CONNECTED) {
        return;
    }
    if (self->throttled && self->inbox.bytes <= BACKLOG_LIMIT) {
        self->throttled = false;
        lws_rx_flow_control(self->socket, 1);
    }
    if (self->outbox.bytes > 0) {
        lws_callback_on_writable(self->socket);
    }
}

static int handle(struct lws *socket, enum lws_callback_reasons reason, void *user, void *in,
                  size_t size)
{
    struct websocket *self = lws_context_user(lws_get_context(socket));

    switch (reason) {
    case LWS_CALLBACK_CLIENT_APPEND_HANDSHAKE_HEADER:
        return add_token(self, socket, in, size);
    case LWS_CALLBACK_CLIENT_RECEIVE:
        return receive(self, socket, in, size);
    case LWS_CALLBACK_CLIENT_WRITEABLE:
        return send_next(self, socket);
    case LWS_CALLBACK_CLIENT_ESTABLISHED:
        connected(self);
        break;
    case LWS_CALLBACK_OPENSSL_PERFORM_SERVER_CERT_VERIFICATION:
        /* `size` is OpenSSL's verdict, which stands. Only here can its cause be had. */
        if (size == 0) {
            trouble_with_certificate(self->endpoint, user, &self->cause);
        }
        break;
    case LWS_CALLBACK_CLIENT_CONNECTION_ERROR:
        connecting_failed(self, socket, in);
        break;
    case LWS_CALLBACK_CLIENT_CLOSED:
        went_down(self, "the server closed the connection, or stopped answering");
        break;
    case LWS_CALLBACK_EVENT_WAIT_CANCELLED:
        woken(self);
        break;
    default:
        break;
    }
    return 0;
}

static void *serve(void *argument)
{
    struct websocket *self = argument;

    start_connecting(&self->timer);
    while (!self->stopping) {
        lws_service(self->lws, 0);
    }
    lws_sul_cancel(&self->timer);
    return NULL;
}

/* One letter a turn, so that a flood holds up nothing else. The descriptor counts them. */
static void deliver(struct watch *watch, uint32_t events)
{
    struct websocket *self = CONTAINER_OF(watch, struct websocket, arrivals);
    struct letter letter;
    eventfd_t one = 0;

    (void)events;
    if (eventfd_read(watch->descriptor, &one) != 0 || !mailbox_take(&self->inbox, &letter)) {
        return;
    }
    if (self->inbox.bytes + sizeof letter + letter.text.size > BACKLOG_LIMIT / 2) {
        lws_cancel_service(self->lws);
    }
    self->reported_connection = letter.connection;
    self->tell(self->context, letter.event, &letter.text);
    buffer_free(&letter.text);
}

static struct lws_context *make_context(struct websocket *self)
{
    static const struct lws_protocols protocols[] = {{.name = "ncap", .callback = handle}, {0}};
    const struct lws_context_creation_info information = {
        .port = CONTEXT_PORT_NO_LISTEN,
        .protocols = protocols,
        .options = self->endpoint->tls ? LWS_SERVER_OPTION_DO_SSL_GLOBAL_INIT : 0,
        .client_ssl_ca_filepath = self->endpoint->ca_file.data,
        .http_proxy_address = "", /* NULL would take one from the environment */
        .fd_limit_per_thread = 8,
        .timeout_secs = 2 * CONNECT_SECONDS,
        .gid = -1,
        .uid = -1,
        .user = self,
    };

    lws_set_log_level(0, NULL);
    return lws_create_context(&information);
}

static void release(struct websocket *self)
{
    if (self->lws != NULL) {
        lws_context_destroy(self->lws);
    }
    loop_watch(self->loop, &self->arrivals, 0);
    close(self->arrivals.descriptor);
    mailbox_empty(&self->inbox);
    mailbox_empty(&self->outbox);
    buffer_free(&self->gathered);
    free(self);
}

struct websocket *websocket_open(struct loop *loop, const struct endpoint *endpoint,
                                 websocket_fn *tell, void *context, struct failure *failure)
{
    struct websocket *self = allocate(1, sizeof *self);

    *self = (struct websocket){
        .endpoint = endpoint,
        .inbox.lock = PTHREAD_MUTEX_INITIALIZER,
        .outbox.lock = PTHREAD_MUTEX_INITIALIZER,
        .loop = loop,
        .arrivals = {eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK | EFD_SEMAPHORE), deliver},
        .tell = tell,
        .context = context,
        .retry_us = FIRST_RETRY_US,
    };
    self->lws = loop_watch(loop, &self->arrivals, EPOLLIN) ? make_context(self) : NULL;
    int error = self->lws != NULL ? pthread_create(&self->thread, NULL, serve, self) : errno;
    if (self->lws == NULL || error != 0) {
        failure_set(failure, "cannot set up a WebSocket: %s", strerror(error));
        release(self);
        return NULL;
    }
    return self;
}

void websocket_send(struct websocket *websocket, const char *text)
{
    struct letter letter = {.connection = websocket->reported_connection};

    buffer_extend(&letter.text, LWS_PRE);
    buffer_add_text(&letter.text, text);
    mailbox_put(&websocket->outbox, letter);
    lws_cancel_service(websocket->lws);
}

void websocket_close(struct websocket *websocket)
{
    websocket->stopping = true;
    lws_cancel_service(websocket->lws);
    pthread_join(websocket->thread, NULL);
    release(websocket);
}
