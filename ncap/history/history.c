/* History's side of the loop: which samples are kept, and its place in the host. */
#include "ncap/history/reader.h"
#include "ncap/history/writer.h"
#include "support/clock.h"
#include "support/files.h"
#include "support/prometheus.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* The recording of whatever channel has one number on one link. */
struct track {
    uint32_t object_id;
    struct series *series;
    int64_t period_ns;
    int64_t due_ns;
};

struct history {
    struct service service;
    struct host *host;
    struct ieee1451_subscriber subscriber;
    struct buffer path;
    int folder; /* held open for its lock */
    struct writer writer;
    struct reader reader;
    struct track *tracks; /* TRACKS_PER_LINK for each */
    size_t track_count;
};

#define TRACKS_PER_LINK ((size_t)UINT8_MAX)

struct history_options history_defaults(void)
{
    return (struct history_options){
        .period_ns = SECOND_NS,
        .keep_ns = SECOND_NS * 86400 * 30,
        .max_bytes = 1000000000,
    };
}

static struct track *track_of(struct history *history, const struct ieee1451_parameter *channel)
{
    size_t link = station_of(&channel->object)->block.block.object.number;
    size_t needed = link * TRACKS_PER_LINK;

    if (needed > history->track_count) {
        history->tracks = reallocate(history->tracks, needed, sizeof *history->tracks);
        while (history->track_count < needed) {
            history->tracks[history->track_count++] = (struct track){0};
        }
    }
    struct track *track =
        &history->tracks[(link - 1) * TRACKS_PER_LINK + channel->channel->number - 1];
    if (track->object_id != channel->object.id) {
        series_release(track->series);
        *track = (struct track){.object_id = channel->object.id};
    }
    return track;
}

void history_set_period(struct history *history, const struct ieee1451_parameter *channel,
                        uint64_t period_ns)
{
    track_of(history, channel)->period_ns = (int64_t)period_ns;
}

/* Half a period early still counts, so that jitter never costs a sample taken at the same rate. */
static bool is_due(struct track *track, int64_t time_ns)
{
    int64_t early_ns = track->due_ns - time_ns;
    bool clock_went_back = early_ns > 2 * track->period_ns;
    bool after_gap = -early_ns > track->period_ns / 4;

    if (early_ns > track->period_ns / 2 && !clock_went_back) {
        return false;
    }
    if (clock_went_back) {
        track->due_ns = time_ns + track->period_ns;
    } else {
        track->due_ns =
            after_gap ? time_ns + track->period_ns * 3 / 4 : track->due_ns + track->period_ns;
    }
    return true;
}

static void sample_came(struct ieee1451_subscriber *subscriber,
                        const struct ieee1451_publication *publication)
{
    struct history *history = CONTAINER_OF(subscriber, struct history, subscriber);

    if (publication->key != IEEE1451_KEY_SAMPLE ||
        !ieee1451_object_is(publication->source, &ieee1451_channel_parameter_class)) {
        return;
    }
    const struct ieee1451_parameter *channel = (const void *)publication->source;
    const struct ieee1451_sample *sample = publication->content.as.sample;
    struct track *track = track_of(history, channel);
    if (track->period_ns != 0 && !is_due(track, sample->time_ns)) {
        return;
    }
    if (track->series == NULL) {
        track->series = series_of_channel(channel);
    }
    writer_add(&history->writer, track->series, sample);
}

bool history_ask(struct history *history, struct query *query)
{
    return reader_ask(&history->reader, query);
}

static void add_metrics(struct service *service, struct buffer *out)
{
    static const char dropped[] = "ncap_history_dropped_total";
    struct writer *writer = &CONTAINER_OF(service, struct history, service)->writer;

    metric(out, "ncap_history_samples_total", "Samples written to history.",
           (double)atomic_load(&writer->written));
    metric_head(out, dropped, "Samples that history lost.");
    metric_line(out, dropped, "cause=\"queue_full\"",
                (double)atomic_load(&writer->dropped_queue_full));
    metric_line(out, dropped, "cause=\"disk_full\"",
                (double)atomic_load(&writer->dropped_disk_full));
    metric_line(out, dropped, "cause=\"write_failed\"",
                (double)atomic_load(&writer->dropped_write_failed));
    metric(out, "ncap_history_failing", "Whether the last write to history failed.",
           atomic_load(&writer->failing));
}

static void free_history(struct history *history)
{
    for (size_t i = 0; i < history->track_count; i++) {
        series_release(history->tracks[i].series);
    }
    if (history->folder >= 0) {
        close(history->folder);
    }
    buffer_free(&history->path);
    free(history->tracks);
    free(history);
}

static void close_history(struct service *service)
{
    struct history *history = CONTAINER_OF(service, struct history, service);

    ieee1451_unsubscribe(&history->subscriber);
    history->host->history = NULL;
    reader_stop(&history->reader);
    writer_stop(&history->writer);
    free_history(history);
}

static bool claim_folder(struct history *history, const char *folder, struct failure *failure)
{
    if (!folder_make(folder, failure)) {
        return false;
    }
    history->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (history->folder < 0 || flock(history->folder, LOCK_EX | LOCK_NB) != 0) {
        return fail(failure, "%s: %s", folder,
                    errno == EWOULDBLOCK ? "another server keeps its state there"
                                         : strerror(errno));
    }
    /* SQLite would take a path that starts with "file:" for a URI. */
    buffer_printf(&history->path, "%s%s/history.sqlite",
                  strncmp(folder, "file:", strlen("file:")) == 0 ? "./" : "", folder);
    return true;
}

static bool start_threads(struct history *history, const struct history_options *options,
                          struct failure *failure)
{
    if (!writer_start(&history->writer, history->path.data, options, failure)) {
        return false;
    }
    if (!reader_start(&history->reader, history->path.data, &history->host->loop, failure)) {
        writer_stop(&history->writer);
        return false;
    }
    return true;
}

bool history_open(struct host *host, const struct history_options *options, struct failure *failure)
{
    struct history *history = allocate(1, sizeof *history);

    history->host = host;
    history->folder = -1;
    /* A limit on the size of files is then an error like a full disk, and not the end. */
    signal(SIGXFSZ, SIG_IGN);
    if (!claim_folder(history, options->folder, failure) ||
        !start_threads(history, options, failure)) {
        free_history(history);
        return false;
    }
    history->subscriber =
        (struct ieee1451_subscriber){.key = IEEE1451_KEY_SAMPLE, .receive = sample_came};
    history->service = (struct service){.close = close_history, .metrics = add_metrics};
    ieee1451_subscribe(&host->ncap, &history->subscriber);
    host_add_service(host, &history->service);
    host->history = history;
    return true;
}
