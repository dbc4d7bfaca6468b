#include <lib1451/adapters.h>

#include "clock.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define CANCEL_CHECK_MS 20

/*
 * A wait sends bytes as fast as they are answered for this long. After that it sleeps between
 * volleys for a share of the time waited, which bounds both the delay added and the work done.
 */
#define EAGER_NS 2000000
#define SLEEP_SHARE 16
#define LONGEST_SLEEP_NS 2000000
#define LONGEST_VOLLEY 64

struct socket_pins {
    struct ieee1451_pins pins;
    struct ieee1451_master master;
    struct sockaddr_un address;
    int socket;             /* -1 when not connected */
    size_t volley;          /* how many bytes the present wait sent last; 0 outside a wait */
    uint64_t wait_start_ns; /* when it began */
    uint64_t round_trip_ns; /* how long those bytes took */
    char detail[256];
};

static struct socket_pins *socket_of(struct ieee1451_pins *pins)
{
    return (struct socket_pins *)pins;
}

/* Answers may still be on their way, so a connection is never used again after a failure. */
static void hang_up(struct socket_pins *self, enum ieee1451_error error, const char *what,
                    const char *why)
{
    if (self->socket >= 0) {
        close(self->socket);
        self->socket = -1;
    }
    snprintf(self->detail, sizeof self->detail, "%s %s: %s", what, self->address.sun_path, why);
    self->pins.error = error;
    self->pins.detail = self->detail;
}

static void begin(struct ieee1451_pins *pins)
{
    struct socket_pins *self = socket_of(pins);

    if (self->socket >= 0) {
        return;
    }
    /* Not blocking, so that a full accept queue is an error at once. */
    self->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (self->socket < 0) {
        hang_up(self, IEEE1451_ERROR_LINK, "cannot make a socket for", strerror(errno));
    } else if (connect(self->socket, (struct sockaddr *)&self->address, sizeof self->address) < 0) {
        hang_up(self, IEEE1451_ERROR_ABSENT, "cannot connect to",
                errno == EAGAIN ? "the far side accepts no more connections" : strerror(errno));
    }
}

/* Waits until the socket has something to say, or hangs up. */
static void await_answer(struct socket_pins *self)
{
    const struct ieee1451_link *link = &self->master.link;
    struct pollfd watched = {.fd = self->socket, .events = POLLIN};
    uint64_t start_ns = lib1451_monotonic_ns();
    bool late = false;

    while (poll(&watched, 1, late ? 0 : CANCEL_CHECK_MS) <= 0) {
        if (late) {
            hang_up(self, IEEE1451_ERROR_TIMEOUT, "gave up on", "the far side is not answering");
            return;
        }
        if (link->host.cancelled != NULL && link->host.cancelled(link->host.context)) {
            hang_up(self, IEEE1451_ERROR_CANCELLED, "gave up on", "an answer was still due");
            return;
        }
        late = lib1451_monotonic_ns() - start_ns >= link->handshake_ns;
    }
}

static void lose_connection(struct socket_pins *self, int cause)
{
    bool closed = cause == 0 || cause == EPIPE || cause == ECONNRESET;

    hang_up(self, IEEE1451_ERROR_ABSENT, "lost",
            closed ? "the far side closed the socket" : strerror(cause));
}

/* Replaces each byte with its answer. One that gets none reads as NSDET high. */
static void exchange(struct socket_pins *self, uint8_t *bytes, size_t count)
{
    size_t answered = 0;

    /* Nothing is ever outstanding, so the socket has room for all of these few bytes. */
    if (self->socket >= 0 && send(self->socket, bytes, count, MSG_NOSIGNAL) < 0) {
        lose_connection(self, errno);
    }
    while (self->socket >= 0 && answered < count) {
        ssize_t size = recv(self->socket, bytes + answered, count - answered, 0);

        if (size > 0) {
            answered += (size_t)size;
        } else if (size < 0 && (errno == EAGAIN || errno == EINTR)) {
            await_answer(self);
        } else {
            lose_connection(self, size == 0 ? 0 : errno);
        }
    }
    memset(bytes + answered, IEEE1451_STIM_LINES, count - answered);
}

static void exchange_paced(struct socket_pins *self, uint8_t *bytes, size_t count, uint32_t hold_ns)
{
    uint64_t end_ns = lib1451_monotonic_ns() + (uint64_t)hold_ns * count;

    self->volley = 0;
    exchange(self, bytes, count);
    if (self->socket >= 0) {
        lib1451_pause_until(end_ns);
    }
}

static uint8_t drive(struct ieee1451_pins *pins, uint8_t levels, uint32_t hold_ns)
{
    exchange_paced(socket_of(pins), &levels, 1, hold_ns);
    return levels;
}

static void burst(struct ieee1451_pins *pins, uint8_t edges[IEEE1451_EDGES_PER_BYTE],
                  uint32_t hold_ns)
{
    exchange_paced(socket_of(pins), edges, IEEE1451_EDGES_PER_BYTE, hold_ns);
}

/*
 * The far side's time moves only with the bytes that it gets. So volleys grow, and the time that
 * it spent on the last one counts as sleep: a slow simulator is never left idle.
 */
static void back_off(struct socket_pins *self, uint32_t most_ns)
{
    uint64_t at_ns = lib1451_monotonic_ns();

    if (self->volley == 0) {
        self->volley = 1;
        self->wait_start_ns = at_ns;
        return;
    }
    if (self->volley < LONGEST_VOLLEY && self->round_trip_ns < LONGEST_SLEEP_NS) {
        self->volley *= 2;
    }
    uint64_t waited_ns = at_ns - self->wait_start_ns;
    if (waited_ns < EAGER_NS) {
        return;
    }
    uint64_t period_ns = waited_ns / SLEEP_SHARE;
    period_ns = period_ns < LONGEST_SLEEP_NS ? period_ns : LONGEST_SLEEP_NS;
    period_ns = period_ns < most_ns ? period_ns : most_ns;
    lib1451_pause_until(at_ns - self->round_trip_ns + period_ns);
}

static uint8_t wait_for_change(struct ieee1451_pins *pins, uint8_t levels, uint8_t seen,
                               uint32_t most_ns)
{
    struct socket_pins *self = socket_of(pins);
    uint8_t bytes[LONGEST_VOLLEY];
    unsigned any_high = 0;

    (void)seen;
    back_off(self, most_ns);
    uint64_t start_ns = lib1451_monotonic_ns();
    memset(bytes, levels, self->volley);
    exchange(self, bytes, self->volley);
    self->round_trip_ns = lib1451_monotonic_ns() - start_ns;

    for (size_t i = 0; i < self->volley; i++) {
        any_high |= bytes[i];
    }
    return (uint8_t)(bytes[self->volley - 1] | (any_high & IEEE1451_NSDET));
}

static uint64_t now_ns(struct ieee1451_pins *pins)
{
    (void)pins;
    return lib1451_monotonic_ns();
}

static void close_socket(struct ieee1451_pins *pins)
{
    struct socket_pins *self = socket_of(pins);

    if (self->socket >= 0) {
        close(self->socket);
    }
    free(self);
}

struct ieee1451_master *ieee1451_socket_open(const char *path)
{
    static const struct ieee1451_pins_ops ops = {
        .drive = drive,
        .now_ns = now_ns,
        .wait = wait_for_change,
        .burst = burst,
        .begin = begin,
        .close = close_socket,
    };
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    size_t length = strlen(path);

    if (length == 0 || length >= sizeof address.sun_path) {
        errno = length == 0 ? ENOENT : ENAMETOOLONG;
        return NULL;
    }
    memcpy(address.sun_path, path, length + 1);

    struct socket_pins *self = malloc(sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    *self = (struct socket_pins){.pins.ops = &ops, .address = address, .socket = -1};
    ieee1451_master_init(&self->master, &self->pins);
    return &self->master;
}
