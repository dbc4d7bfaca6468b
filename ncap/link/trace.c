#include "ncap/link/trace.h"

#include "support/cli.h"
#include "support/memory.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/*
 * sigrok expands a trace into one sample for each tick. So a tick is as long as will still show a
 * 50 MHz clock, and a long silence is cut short, with a comment that says by how much.
 */
#define TICK_NS 10
#define LONGEST_GAP_TICKS (1000000000 / TICK_NS)

#define FIRST_CODE 'a'

/* In the order of their bits. */
static const char *const line_names[] = {"DCLK",  "DIN",  "DOUT", "NIOE",
                                         "NTRIG", "NACK", "NINT", "NSDET"};

struct trace {
    struct ieee1451_pins pins;
    struct ieee1451_pins_ops ops;
    struct ieee1451_pins *inner;
    FILE *file;
    char *path;
    bool started;       /* the first levels are in the file */
    uint8_t levels;     /* as last recorded */
    uint64_t tick;      /* when that was */
    uint64_t origin_ns; /* the wire's time at tick 0, plus what was cut out since */
    bool broken;        /* the file could not be written, and the link has said so */
    struct failure failure;
};

static struct trace *trace_of(struct ieee1451_pins *pins)
{
    return CONTAINER_OF(pins, struct trace, pins);
}

static uint64_t now_ns(struct ieee1451_pins *pins)
{
    struct ieee1451_pins *inner = trace_of(pins)->inner;

    return inner->ops->now_ns(inner);
}

static void write_levels(struct trace *trace, unsigned lines, uint8_t levels)
{
    fprintf(trace->file, "#%" PRIu64 "\n", trace->tick);
    for (unsigned bit = 0; bit < COUNT_OF(line_names); bit++) {
        if ((lines >> bit & 1U) != 0) {
            fprintf(trace->file, "%u%c\n", (unsigned)levels >> bit & 1U, (int)(FIRST_CODE + bit));
        }
    }
    trace->levels = levels;
}

/* Each change gets a tick of its own, so that cause and effect stay in order. */
static void advance(struct trace *trace, uint64_t at_ns)
{
    uint64_t tick = (at_ns - trace->origin_ns) / TICK_NS;

    if (tick > trace->tick + LONGEST_GAP_TICKS) {
        uint64_t cut_ticks = tick - trace->tick - LONGEST_GAP_TICKS;

        fprintf(trace->file, "$comment %" PRIu64 " ns without a change left out $end\n",
                cut_ticks * TICK_NS);
        trace->origin_ns += cut_ticks * TICK_NS;
        tick -= cut_ticks;
    }
    trace->tick = tick > trace->tick ? tick : trace->tick + 1;
}

static void record(struct trace *trace, uint64_t at_ns, unsigned lines, uint8_t levels)
{
    unsigned changed = (trace->levels ^ levels) & lines;

    if (changed != 0) {
        advance(trace, at_ns);
        write_levels(trace, changed, (uint8_t)(trace->levels ^ changed));
    }
}

/* The STIM's lines moved at some time during the hold. They are drawn in its middle. */
static void record_hold(struct trace *trace, uint64_t start_ns, uint64_t length_ns, uint8_t levels,
                        uint8_t seen)
{
    if (!trace->started) {
        trace->started = true;
        trace->origin_ns = start_ns;
        write_levels(trace, UINT8_MAX, (uint8_t)(levels | (seen & IEEE1451_STIM_LINES)));
    }
    record(trace, start_ns, IEEE1451_NCAP_LINES, levels);
    record(trace, start_ns + length_ns / 2, IEEE1451_STIM_LINES, seen);
}

static void pass_on_failure(struct trace *trace)
{
    trace->pins.error = trace->inner->error;
    trace->pins.detail = trace->inner->detail;
}

static uint8_t drive(struct ieee1451_pins *pins, uint8_t levels, uint32_t hold_ns)
{
    struct trace *trace = trace_of(pins);

    if (trace->broken) {
        pins->error = IEEE1451_ERROR_LINK;
        pins->detail = trace->failure.message;
        return IEEE1451_STIM_LINES;
    }
    uint64_t start_ns = now_ns(pins);
    uint8_t seen = trace->inner->ops->drive(trace->inner, levels, hold_ns);

    record_hold(trace, start_ns, now_ns(pins) - start_ns, levels, seen);
    pass_on_failure(trace);
    return seen;
}

static uint8_t wait_for_change(struct ieee1451_pins *pins, uint8_t levels, uint8_t seen,
                               uint32_t most_ns)
{
    struct trace *trace = trace_of(pins);

    seen = trace->inner->ops->wait(trace->inner, levels, seen, most_ns);
    record(trace, now_ns(pins), IEEE1451_STIM_LINES, seen);
    pass_on_failure(trace);
    return seen;
}

/* The edges are spread evenly over the time that they took together. */
static void burst(struct ieee1451_pins *pins, uint8_t edges[IEEE1451_EDGES_PER_BYTE],
                  uint32_t hold_ns)
{
    struct trace *trace = trace_of(pins);
    uint8_t sent[IEEE1451_EDGES_PER_BYTE];
    uint64_t start_ns = now_ns(pins);

    memcpy(sent, edges, sizeof sent);
    trace->inner->ops->burst(trace->inner, edges, hold_ns);
    uint64_t each_ns = (now_ns(pins) - start_ns) / IEEE1451_EDGES_PER_BYTE;
    for (size_t i = 0; i < IEEE1451_EDGES_PER_BYTE; i++) {
        record_hold(trace, start_ns + i * each_ns, each_ns, sent[i], edges[i]);
    }
    pass_on_failure(trace);
}

static bool cannot_write(const char *path, struct failure *failure)
{
    return fail(failure, "cannot write the trace %s: %s", path, strerror(errno));
}

static bool flush(struct trace *trace)
{
    errno = EIO; /* stands in for the cause of an earlier write's failure */
    return (fflush(trace->file) == 0 && !ferror(trace->file)) ||
           cannot_write(trace->path, &trace->failure);
}

static void begin(struct ieee1451_pins *pins)
{
    struct trace *trace = trace_of(pins);
    struct ieee1451_pins *inner = trace->inner;

    trace->broken = trace->broken || !flush(trace);
    inner->error = IEEE1451_OK;
    inner->detail = NULL;
    if (inner->ops->begin != NULL) {
        inner->ops->begin(inner);
    }
}

static void close_trace(struct ieee1451_pins *pins)
{
    struct trace *trace = trace_of(pins);
    struct ieee1451_pins *inner = trace->inner;

    /* A reader only shows the last levels if some time follows them. */
    if (trace->started) {
        advance(trace, now_ns(pins));
        write_levels(trace, 0, trace->levels);
    }
    bool written = flush(trace);
    if (fclose(trace->file) != 0 && written) {
        written = cannot_write(trace->path, &trace->failure);
    }
    if (!written && !trace->broken) {
        cli_failed(&trace->failure);
    }
    free(trace->path);
    free(trace);
    if (inner->ops->close != NULL) {
        inner->ops->close(inner);
    }
}

static bool write_header(FILE *file)
{
    fprintf(file, "$version %s %s $end\n", PACKAGE_NAME, PACKAGE_VERSION);
    fprintf(file, "$timescale %d ns $end\n$scope module tii $end\n", TICK_NS);
    for (size_t bit = 0; bit < COUNT_OF(line_names); bit++) {
        fprintf(file, "$var wire 1 %c %s $end\n", (int)(FIRST_CODE + bit), line_names[bit]);
    }
    fputs("$upscope $end\n$enddefinitions $end\n", file);
    return fflush(file) == 0;
}

bool trace_attach(struct ieee1451_master *master, const char *path, struct failure *failure)
{
    struct ieee1451_pins *inner = master->pins;
    FILE *file = fopen(path, "we");

    if (file == NULL) {
        return cannot_write(path, failure);
    }
    if (!write_header(file)) {
        cannot_write(path, failure);
        fclose(file);
        return false;
    }

    struct trace *trace = allocate(1, sizeof *trace);
    trace->ops = (struct ieee1451_pins_ops){
        .drive = drive,
        .now_ns = now_ns,
        .wait = inner->ops->wait != NULL ? wait_for_change : NULL,
        .burst = inner->ops->burst != NULL ? burst : NULL,
        .begin = begin,
        .close = close_trace,
    };
    trace->pins.ops = &trace->ops;
    trace->inner = inner;
    trace->file = file;
    trace->path = copy_text(path);
    master->pins = &trace->pins;
    return true;
}
