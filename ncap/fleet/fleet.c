#include "ncap/fleet/fleet.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#define ROUND_NS (250 * MILLISECOND_NS)
/* Only for a lost announcement, and seldom, since every NCAP may hear every reply. */
#define DISCOVERY_NS (300 * SECOND_NS)

bool fleet_options_init(struct fleet_options *options, const char *url, const char *password_file,
                        const char *ca_file, struct failure *failure)
{
    options->period_ns = FLEET_DEFAULT_PERIOD_NS;
    options->silence_ns = FLEET_DEFAULT_SILENCE_NS;
    if (!broker_address_init(&options->address, url, password_file, ca_file, failure)) {
        return false;
    }
    return options->address.path[0] == '\0' ||
           fail(failure, "a fleet is a whole broker: leave out /%s", options->address.path);
}

enum fleet_state fleet_state(const struct fleet *fleet, const struct fleet_ncap *ncap,
                             uint64_t now_ns)
{
    if (ncap->departed) {
        return FLEET_DEPARTED;
    }
    if (fleet->connected_ns == 0) {
        return FLEET_UNKNOWN;
    }
    bool heard = ncap->heard_ns >= fleet->connected_ns;
    if (now_ns > (heard ? ncap->heard_ns : fleet->connected_ns) + fleet->options.silence_ns) {
        return FLEET_SILENT;
    }
    return heard ? FLEET_LIVE : FLEET_UNKNOWN;
}

static void connected(void *context)
{
    struct fleet *fleet = context;

    fleet->problem.message[0] = '\0';
    fleet->connected_ns = clock_steady_ns();
    fleet->learned_ns = fleet->connected_ns;
    fleet->discovery_due_ns = 0;
    fleet->round_due_ns = 0;
}

static void lost(void *context, const char *why)
{
    struct fleet *fleet = context;

    failure_set(&fleet->problem, "%s", why);
    fleet->connected_ns = 0;
}

static void received(void *context, const struct broker_message *message)
{
    if (strncmp(message->topic, TOPIC_ALARMS, strlen(TOPIC_ALARMS)) == 0) {
        fleet_hear_alarms(context, message);
    } else {
        fleet_hear(context, message);
    }
}

static uint64_t turn(struct service *service, uint64_t now_ns)
{
    struct fleet *fleet = CONTAINER_OF(service, struct fleet, service);

    if (fleet->connected_ns == 0) {
        return IEEE1451_NEVER;
    }
    if (now_ns < fleet->round_due_ns) {
        return fleet->round_due_ns;
    }
    if (now_ns >= fleet->discovery_due_ns) {
        fleet_ask_all(fleet);
        fleet->discovery_due_ns = now_ns + DISCOVERY_NS;
    }
    for (size_t i = 0; i < fleet->roster.count; i++) {
        fleet_ask(fleet, fleet->roster.ncaps[i], now_ns);
    }
    fleet->round_due_ns = now_ns + ROUND_NS;
    return fleet->round_due_ns;
}

static void close_fleet(struct service *service)
{
    struct fleet *fleet = CONTAINER_OF(service, struct fleet, service);

    broker_close(fleet->broker);
    roster_free(&fleet->roster);
    free(fleet);
}

struct fleet *fleet_of(const struct host *host)
{
    struct service *service = host->services;

    while (service != NULL && service->close != close_fleet) {
        service = service->next;
    }
    return service != NULL ? CONTAINER_OF(service, struct fleet, service) : NULL;
}

struct fleet *fleet_start(struct host *host, const struct fleet_options *options,
                          struct failure *failure)
{
    struct message_id app;

    if (fleet_of(host) != NULL) {
        failure_set(failure, "a server follows one fleet: give --fleet or <fleet>, not both");
        return NULL;
    }
    if (getrandom(&app, sizeof app, 0) < 0) {
        failure_set(failure, "cannot make an application id: %s", strerror(errno));
        return NULL;
    }
    struct fleet *fleet = allocate(1, sizeof *fleet);
    struct broker_options connection = {
        .address = &options->address,
        .quiet = options->period_ns == 0,
        .context = fleet,
        .connected = connected,
        .lost = lost,
        .received = received,
    };
    fleet->broker = broker_open(&host->loop, &connection, failure);
    if (fleet->broker == NULL) {
        free(fleet);
        return NULL;
    }
    fleet->options = *options;
    fleet->app = app;
    fleet->service = (struct service){.turn = turn, .close = close_fleet, .metrics = fleet_metrics};
    broker_subscribe(fleet->broker, TOPIC_BINARY "/#");
    broker_subscribe(fleet->broker, TOPIC_BINARY_ANNOUNCEMENTS "#");
    if (options->period_ns > 0) {
        broker_subscribe(fleet->broker, TOPIC_ALARMS "#");
    }
    host_add_service(host, &fleet->service);
    return fleet;
}
