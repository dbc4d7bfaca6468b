#include "ncap/http/meter.h"

#include "support/clock.h"
#include "support/prometheus.h"

#include <stdio.h>
#include <stdlib.h>

enum tally {
    TALLY_SAMPLES,
    TALLY_FAULTS,
    TALLY_ARRIVALS,
    TALLY_KINDS
};

struct meter {
    struct service service;
    struct ieee1451_subscriber subscriber;
    const struct front *front;
    int64_t start_ns;
    size_t link_count;
    uint64_t (*tallies)[TALLY_KINDS];
};

static void count(struct ieee1451_subscriber *subscriber,
                  const struct ieee1451_publication *publication)
{
    struct meter *meter = CONTAINER_OF(subscriber, struct meter, subscriber);
    const struct ieee1451_object *source = publication->source;
    bool is_sample = publication->key == IEEE1451_KEY_SAMPLE;
    const struct ieee1451_object *block = is_sample ? source->owner : source;

    if (block->type != &ieee1451_transducer_class || block->number > meter->link_count) {
        return;
    }
    const struct ieee1451_transducer *transducer = (const void *)block;
    uint64_t *tallies = meter->tallies[block->number - 1];
    if (is_sample) {
        tallies[TALLY_SAMPLES]++;
    } else if (publication->key == IEEE1451_KEY_FAULT) {
        tallies[TALLY_FAULTS]++;
    } else if (publication->key == IEEE1451_KEY_PRESENCE && transducer->attached) {
        tallies[TALLY_ARRIVALS]++;
    } else if (publication->key == IEEE1451_KEY_PRESENCE) {
        tallies[TALLY_FAULTS] += transducer->fault.error != IEEE1451_ERROR_ABSENT;
    }
}

static void add_tally(struct buffer *out, const struct meter *meter, enum tally tally,
                      const char *name, const char *help)
{
    char labels[32];

    metric_head(out, name, help);
    for (size_t i = 0; i < meter->link_count; i++) {
        snprintf(labels, sizeof labels, "stim=\"%zu\"", i + 1);
        metric_line(out, name, labels, (double)meter->tallies[i][tally]);
    }
}

static void add_drops(struct buffer *out, const struct front *front)
{
    static const char name[] = "ncap_dropped_samples_total";
    char labels[64];

    metric_head(out, name, "Samples that were due and not taken, or taken and not delivered.");
    metric_line(out, name, "cause=\"slow_client\"", (double)front->hub.missed_samples);
    for (size_t i = 0; i < front->host->station_count; i++) {
        const struct ieee1451_transducer *block = &front->host->stations[i]->block;
        uint64_t missed = 0;
        for (size_t k = 0; block->attached && k < block->driver.meta.channel_count; k++) {
            missed += block->parameters[k].missed;
        }
        snprintf(labels, sizeof labels, "cause=\"slow_link\",stim=\"%zu\"", i + 1);
        metric_line(out, name, labels, (double)missed);
    }
    metric(out, "ncap_dropped_events_total", "Events that a slow client missed.",
           (double)front->hub.missed_events);
}

static void add_metrics(struct service *service, struct buffer *out)
{
    const struct meter *meter = CONTAINER_OF(service, struct meter, service);
    const struct front *front = meter->front;

    add_tally(out, meter, TALLY_SAMPLES, "ncap_samples_total", "Samples read or applied.");
    add_tally(out, meter, TALLY_FAULTS, "ncap_link_faults_total",
              "Faults that stopped sampling or lost the STIM; unplugging is none.");
    add_tally(out, meter, TALLY_ARRIVALS, "ncap_stim_arrivals_total", "Times a STIM was found.");
    add_drops(out, front);
    metric(out, "ncap_connections", "Open connections.", front->gate.connections);
    metric(out, "ncap_refused_connections_total", "Connections past the limit.",
           (double)front->gate.refused_connections);
    metric(out, "ncap_http_answers_total", "Answers sent over HTTP.", (double)front->answers);
    metric(out, "ncap_websockets", "Connections that are WebSockets.", front->hub.sockets);
    metric(out, "ncap_subscriptions", "WebSocket subscriptions.", front->hub.subscriptions);
    metric(out, "ncap_queued_bytes", "What waits for slow clients.", (double)front->hub.queued);
    metric(out, "process_start_time_seconds", "When the server started, since 1970.",
           (double)meter->start_ns / SECOND_NS);
}

static void close_meter(struct service *service)
{
    struct meter *meter = CONTAINER_OF(service, struct meter, service);

    ieee1451_unsubscribe(&meter->subscriber);
    free(meter->tallies);
    free(meter);
}

void meter_add(const struct front *front)
{
    struct meter *meter = allocate(1, sizeof *meter);
    struct host *host = front->host;

    *meter = (struct meter){
        .service = {.metrics = add_metrics, .close = close_meter},
        .subscriber = {.receive = count},
        .front = front,
        .start_ns = clock_wall_ns(),
        .link_count = host->station_count,
        .tallies = allocate(host->station_count, sizeof *meter->tallies),
    };
    ieee1451_subscribe(&host->ncap, &meter->subscriber);
    host_add_service(host, &meter->service);
}
