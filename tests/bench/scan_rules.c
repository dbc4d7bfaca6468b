/*
 * Times the scans of the <rules> in a site file, beside the same logic written in C. The inputs are
 * parameters "in/a0" and so on, which stand on no wire, and some change before each scan.
 */
#include "ncap/assembly/assembly.h"
#include "support/clock.h"

#include <stdio.h>
#include <stdlib.h>

#define SCANS 5000
#define SCAN_NS (10 * MILLISECOND_NS)
#define DEBOUNCE_NS (250 * MILLISECOND_NS)
#define HOLD_NS (500 * MILLISECOND_NS)

struct contact {
    struct ieee1451_parameter parameter;
    char name[24];
    bool level;
    bool debounced;
    uint64_t level_ns;
    uint64_t debounced_ns;
    bool occurs;
    bool fired;
};

static size_t scan_in_c(struct contact *contacts, size_t count, uint64_t now_ns)
{
    size_t firings = 0;

    for (struct contact *at = contacts; at < contacts + count; at++) {
        if (at->level != (at->parameter.held.values[0] != 0)) {
            at->level = !at->level;
            at->level_ns = now_ns;
        }
        if (at->debounced != at->level && now_ns - at->level_ns >= DEBOUNCE_NS) {
            at->debounced = at->level;
            at->debounced_ns = now_ns;
        }
        at->occurs = at->debounced && now_ns - at->debounced_ns >= HOLD_NS;
    }
    for (size_t i = 0; i < count; i++) {
        bool holds = contacts[i].occurs && contacts[(i + 1) % count].occurs;
        firings += holds && !contacts[i].fired;
        contacts[i].fired = holds;
    }
    return firings;
}

static int by_size(const void *first, const void *second)
{
    uint64_t one = *(const uint64_t *)first;
    uint64_t other = *(const uint64_t *)second;

    return (one > other) - (one < other);
}

static double mean_us(const uint64_t *times_ns)
{
    double sum = 0;

    for (size_t i = 0; i < SCANS; i++) {
        sum += (double)times_ns[i];
    }
    return sum / SCANS / 1000;
}

static bool measure(struct host *host, struct contact *contacts, size_t count)
{
    static uint64_t rules_ns[SCANS];
    static uint64_t peer_ns[SCANS];
    uint64_t now_ns = host->ncap.now_ns;
    size_t firings = 0;

    for (size_t scan = 0; scan < SCANS; scan++, now_ns += SCAN_NS) {
        /* Each input changes every 2.4 s. */
        for (size_t i = scan % 240; i < count; i += 240) {
            struct ieee1451_parameter *input = &contacts[i].parameter;
            ieee1451_parameter_set(input, input->held.values[0] == 0);
        }
        uint64_t start_ns = clock_steady_ns();
        ieee1451_ncap_process(&host->ncap, now_ns);
        uint64_t middle_ns = clock_steady_ns();
        firings += scan_in_c(contacts, count, now_ns);
        rules_ns[scan] = middle_ns - start_ns;
        peer_ns[scan] = clock_steady_ns() - middle_ns;
    }
    qsort(rules_ns, SCANS, sizeof *rules_ns, by_size);
    const size_t p99 = SCANS - SCANS / 100;
    printf("scan_%zu_rules_us: %.1f\n", count, mean_us(rules_ns));
    printf("scan_%zu_rules_p99_us: %.1f\n", count, (double)rules_ns[p99] / 1000);
    printf("scan_%zu_in_c_us: %.1f\n", count, mean_us(peer_ns));

    const struct ieee1451_parameter *counted =
        (void *)ieee1451_ncap_find(&host->ncap, "bench/firings");
    if (counted->held.values[0] != (double)firings) {
        report("the rules fired %g times, and the C %zu", counted->held.values[0], firings);
    }
    return firings > 0 && counted->held.values[0] == (double)firings;
}

int main(int argc, char **argv)
{
    struct failure failure = {"usage: scan_rules SITE.xml INPUTS"};
    struct ieee1451_object inputs;
    struct site site;
    struct host host;

    site_init(&site);
    if (argc != 3 || !site_load(&site, argv[1], &failure) ||
        !host_open(&host, ncap_routes, &failure)) {
        report("%s", failure.message);
        return EXIT_FAILURE;
    }
    size_t count = strtoul(argv[2], NULL, 10);
    struct contact *contacts = allocate(count, sizeof *contacts);

    ieee1451_object_init(&inputs, &ieee1451_entity_class, "in");
    ieee1451_object_register(&host.ncap.block.object, &inputs);
    for (size_t i = 0; i < count; i++) {
        snprintf(contacts[i].name, sizeof contacts[i].name, "a%zu", i);
        ieee1451_parameter_init(&contacts[i].parameter, &inputs, contacts[i].name, NULL);
        ieee1451_parameter_set(&contacts[i].parameter, 0);
    }
    bool done = site_start(&site, &host, &failure) && measure(&host, contacts, count);
    host_close(&host);
    site_free(&site);
    free(contacts);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
