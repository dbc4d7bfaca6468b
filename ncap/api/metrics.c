/* The routes that describe the server itself: /metrics and the OpenAPI file. */
#include "ncap/api/embed.h"
#include "ncap/api/route.h"
#include "support/clock.h"
#include "support/prometheus.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static void add_presence(struct buffer *out, const struct host *host)
{
    static const char name[] = "ncap_stim_present";

    metric_head(out, name, "Whether the link has a STIM.");
    for (size_t i = 0; i < host->station_count; i++) {
        const struct ieee1451_transducer *block = &host->stations[i]->block;
        struct buffer labels = {0};
        buffer_printf(&labels, "stim=\"%zu\"", i + 1);
        metric_label(&labels, "name", block->block.object.name);
        metric_line(out, name, labels.data, block->attached);
        buffer_free(&labels);
    }
}

static void add_identities(struct buffer *out, const struct host *host)
{
    static const char name[] = "ncap_stim_info";

    metric_head(out, name, "The identity in each present STIM's TEDS.");
    for (size_t i = 0; i < host->station_count; i++) {
        const struct ieee1451_transducer *block = &host->stations[i]->block;
        struct buffer labels = {0};
        if (!block->attached) {
            continue;
        }
        buffer_printf(&labels, "stim=\"%zu\"", i + 1);
        metric_label(&labels, "manufacturer", block->driver.identity.manufacturer);
        metric_label(&labels, "model", block->driver.identity.model);
        metric_label(&labels, "serial", block->driver.identity.serial);
        metric_line(out, name, labels.data, 1);
        buffer_free(&labels);
    }
}

static void add_calibrations(struct buffer *out, const struct host *host)
{
    static const char name[] = "ncap_calibration_overdue";
    int64_t now = clock_wall_ns() / SECOND_NS;

    metric_head(out, name, "Whether a calibration that has a date and an interval is overdue.");
    for (size_t i = 0; i < host->station_count; i++) {
        const struct ieee1451_transducer *block = &host->stations[i]->block;
        for (size_t k = 0; block->attached && k < block->driver.meta.channel_count; k++) {
            const struct ieee1451_channel *channel = &block->driver.channels[k];
            const struct ieee1451_teds2_calibration *teds = &channel->calibration;
            struct buffer labels = {0};
            if (teds->channels == NULL || teds->date == 0 || teds->interval == 0) {
                continue;
            }
            buffer_printf(&labels, "stim=\"%zu\",channel=\"%zu\"", i + 1, k + 1);
            metric_label(&labels, "name", channel->identity.description);
            metric_line(out, name, labels.data, now > (int64_t)teds->date + teds->interval);
            buffer_free(&labels);
        }
    }
}

static void add_memory(struct buffer *out)
{
    FILE *file = fopen("/proc/self/statm", "re");
    double page = (double)sysconf(_SC_PAGESIZE);
    char pages[128];
    char *next = NULL;

    if (file == NULL) {
        return;
    }
    if (fgets(pages, sizeof pages, file) != NULL) {
        metric(out, "process_virtual_memory_bytes", "Address space.", strtod(pages, &next) * page);
        metric(out, "process_resident_memory_bytes", "Memory in use.", strtod(next, NULL) * page);
    }
    fclose(file);
}

void get_metrics(struct request *request)
{
    struct buffer *out = &request->reply;

    add_presence(out, request->host);
    add_identities(out, request->host);
    add_calibrations(out, request->host);
    for (struct service *each = request->host->services; each != NULL; each = each->next) {
        if (each->metrics != NULL) {
            each->metrics(each, out);
        }
    }
    metric(out, "process_cpu_seconds_total", "CPU time used.", (double)clock() / CLOCKS_PER_SEC);
    add_memory(out);
    api_answer(request, 200, "text/plain; version=0.0.4; charset=utf-8");
}

void get_openapi(struct request *request)
{
    const struct embedded_file *file = embedded_file("ncap/api/openapi.json");

    buffer_add(&request->reply, file->data, file->size);
    api_answer(request, 200, JSON_TYPE);
}
