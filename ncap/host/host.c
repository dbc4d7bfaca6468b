#include "ncap/host/host.h"

#include "ncap/host/sim_inputs.h"
#include "ncap/link/links.h"
#include "support/clock.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/signalfd.h>
#include <unistd.h>

/* Samples in one batch on the wire. */
#define BATCH_SAMPLES 1024

struct station *station_of(const struct ieee1451_object *object)
{
    while (object != NULL && !ieee1451_object_is(object, &ieee1451_transducer_class)) {
        object = object->owner;
    }
    return object != NULL ? object->user : NULL;
}

static void drop_views(struct station *station)
{
    for (size_t i = 0; i < station->view_count; i++) {
        channel_view_free(&station->views[i]);
    }
    free(station->views);
    station->views = NULL;
    station->view_count = 0;
}

static void presence_changed(struct ieee1451_subscriber *subscriber,
                             const struct ieee1451_publication *publication)
{
    struct station *station = station_of(publication->source);

    (void)subscriber;
    if (station == NULL) {
        return;
    }
    drop_views(station);
    if (!station->block.attached) {
        return;
    }
    station->view_count = station->block.driver.meta.channel_count;
    station->views = allocate(station->view_count, sizeof *station->views);
    for (size_t i = 0; i < station->view_count; i++) {
        struct ieee1451_parameter *parameter = &station->block.parameters[i].parameter;
        channel_view_init(&station->views[i], parameter->channel);
        parameter->object.user = &station->views[i];
    }
}

static void signal_came(struct watch *watch, uint32_t events)
{
    struct signalfd_siginfo information;

    (void)events;
    if (read(watch->descriptor, &information, sizeof information) > 0) {
        CONTAINER_OF(watch, struct host, signals)->interrupted = true;
    }
}

static void wait_for_work(struct ieee1451_ncap *ncap)
{
    host_step(CONTAINER_OF(ncap, struct host, ncap));
}

bool host_open(struct host *host, const struct route *routes, struct failure *failure)
{
    sigset_t stops;

    *host = (struct host){.routes = routes, .presence = {IEEE1451_KEY_PRESENCE, presence_changed}};
    if (!loop_open(&host->loop, failure)) {
        return false;
    }
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &stops, NULL);
    host->signals = (struct watch){signalfd(-1, &stops, SFD_CLOEXEC | SFD_NONBLOCK), signal_came};
    if (!loop_watch(&host->loop, &host->signals, EPOLLIN)) {
        failure_set(failure, "cannot watch for signals: %s", strerror(errno));
        loop_close(&host->loop);
        return false;
    }
    ieee1451_ncap_init(&host->ncap, "ncap");
    host->ncap.now_ns = clock_steady_ns();
    host->ncap.time_ns = clock_wall_ns();
    host->ncap.wait = wait_for_work;
    ieee1451_time_parameter_init(&host->time, &host->ncap.block.object, "ncap:time");
    ieee1451_subscribe(&host->ncap, &host->presence);
    return true;
}

static int64_t stamp(void *context)
{
    (void)context;
    return clock_wall_ns();
}

static bool is_closing(void *context)
{
    return atomic_load(&((struct host *)context)->closing);
}

struct station *host_add_station(struct host *host, const struct station_options *options,
                                 struct failure *failure)
{
    struct ieee1451_link *link = link_open(options->address, options->trace, failure);

    if (link == NULL) {
        return NULL;
    }
    struct station *station = allocate(1, sizeof *station);
    if (!worker_start(&station->worker, &host->loop, failure)) {
        ieee1451_link_close(link);
        free(station);
        return NULL;
    }
    link->host = (struct ieee1451_link_host){stamp, is_closing, host};
    station->worker.works_in_place = clock_is_virtual();
    station->host = host;
    station->address = copy_text(options->address);
    station->name = options->name != NULL ? copy_text(options->name) : NULL;
    pool_init(&station->memory, STIM_MEMORY_LIMIT);
    host->stations = reallocate(host->stations, host->station_count + 1, sizeof(struct station *));
    host->stations[host->station_count++] = station;

    struct ieee1451_transducer_options block_options = {
        .link = link,
        .memory = &station->memory.memory,
        .executor = &station->worker.executor,
        .driver = {.timeout_ns = options->timeout_ns, .batch = BATCH_SAMPLES},
        .heed_requests = options->heed_requests,
    };
    ieee1451_transducer_init(&station->block, &host->ncap, station->name,
                             (unsigned)host->station_count, &block_options);
    station->block.block.object.user = station;
    sim_inputs_add(station);
    loop_wake_at(&host->loop, 0);
    return station;
}

void host_read_clocks(struct host *host)
{
    host->ncap.now_ns = clock_steady_ns();
    host->ncap.time_ns = clock_wall_ns();
}

void host_turn(struct host *host)
{
    host_read_clocks(host);
    loop_turn(&host->loop);
    host_process(host);
}

void host_process(struct host *host)
{
    host_read_clocks(host);
    uint64_t next_ns = ieee1451_ncap_process(&host->ncap, host->ncap.now_ns);

    for (struct service *service = host->services; service != NULL; service = service->next) {
        uint64_t wanted_ns = service->turn ? service->turn(service, host->ncap.now_ns) : next_ns;
        next_ns = wanted_ns < next_ns ? wanted_ns : next_ns;
    }
    loop_wake_at(&host->loop, ieee1451_ncap_has_work(&host->ncap) ? 0 : next_ns);
}

enum ieee1451_function_state *host_held_state(const struct host *host,
                                              const struct ieee1451_object *block)
{
    enum ieee1451_function_state *state = NULL;

    for (struct service *at = host->services; at != NULL && state == NULL; at = at->next) {
        state = at->held_state != NULL ? at->held_state(at, block) : NULL;
    }
    return state;
}

bool host_will_start(const struct host *host, const struct ieee1451_object *block)
{
    const enum ieee1451_function_state *state = host_held_state(host, block);

    return state != NULL && *state != IEEE1451_FUNCTION_IDLE;
}

void host_add_service(struct host *host, struct service *service)
{
    service->next = host->services;
    host->services = service;
    loop_wake_at(&host->loop, 0);
}

void host_step(struct host *host)
{
    if (host->wait != NULL) {
        host->wait(host);
        return;
    }
    loop_wait(&host->loop);
    host_turn(host);
}

static bool all_tried(const struct host *host)
{
    for (size_t i = 0; i < host->station_count; i++) {
        if (!host->stations[i]->block.tried) {
            return false;
        }
    }
    return true;
}

void host_settle(struct host *host, uint64_t patience_ns)
{
    uint64_t start_ns = clock_steady_ns();
    uint64_t end_ns = patience_ns == IEEE1451_NEVER ? IEEE1451_NEVER : start_ns + patience_ns;

    while (!all_tried(host) && !host->interrupted && clock_steady_ns() < end_ns) {
        loop_wake_at(&host->loop, end_ns);
        host_step(host);
    }
}

static void free_station(struct station *station)
{
    drop_views(station);
    pool_free(&station->memory);
    free(station->address);
    free(station->name);
    free(station);
}

void host_close(struct host *host)
{
    struct ieee1451_call stop = {.operation = IEEE1451_OP_GO_INACTIVE};

    for (struct service *service = host->services; service != NULL; service = service->next) {
        if (service->stop != NULL) {
            service->stop(service);
        }
    }
    atomic_store(&host->closing, true);
    ieee1451_perform(&host->ncap.block.object, &stop);
    for (size_t i = 0; i < host->station_count; i++) {
        while (host->stations[i]->worker.current != NULL) {
            host_step(host);
        }
    }
    for (size_t i = 0; i < host->station_count; i++) {
        worker_stop(&host->stations[i]->worker);
        ieee1451_link_close(host->stations[i]->block.options.link);
    }
    while (host->services != NULL) {
        struct service *service = host->services;
        host->services = service->next;
        if (service->close != NULL) {
            service->close(service);
        }
    }
    for (size_t i = 0; i < host->station_count; i++) {
        free_station(host->stations[i]);
    }
    free(host->stations);
    close(host->signals.descriptor);
    loop_close(&host->loop);
}
