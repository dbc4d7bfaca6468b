#include "ncap/check/check.h"
#include "ncap/cli/arguments.h"
#include "ncap/cli/commands.h"
#include "ncap/link/links.h"
#include "support/text.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

static volatile sig_atomic_t interrupted;

static void note_interrupt(int number)
{
    (void)number;
    interrupted = 1;
}

static bool was_interrupted(void *context)
{
    (void)context;
    return interrupted != 0;
}

static void print_result(void *context, const struct check_result *result)
{
    static const char *const labels[VERDICTS] = {"PASS", "FAIL", "SKIP"};
    size_t *counts = context;
    struct buffer words = {0};

    counts[result->verdict]++;
    text_for_terminal(&words, result->words, strlen(result->words));
    printf("%s  %-18s %s%s\n", labels[result->verdict], result->name, buffer_text(&words),
           result->verdict == VERDICT_FAIL && result->unverified ? " (an unverified rule)" : "");
    fflush(stdout);
    buffer_free(&words);
}

static enum exit_status run(const struct cli_call *call)
{
    size_t counts[VERDICTS] = {0};
    struct client_options link_options;
    struct failure failure;

    if (!read_link_options(call, &link_options) || !check_wired_links(call)) {
        return EXIT_USAGE;
    }
    struct ieee1451_link *link = link_open(call->operands[0], link_options.trace, &failure);
    if (link == NULL) {
        return cli_failed(&failure);
    }
    signal(SIGINT, note_interrupt);
    signal(SIGTERM, note_interrupt);
    link->host.cancelled = was_interrupted;

    const struct check_options options = {
        .timeout_ns = link_options.timeout_ns,
        .actuators = cli_value(call, "actuators") != NULL,
        .writable_teds = cli_value(call, "writable-teds") != NULL,
        .report = print_result,
        .context = counts,
    };
    check_stim(link, &options);
    ieee1451_link_close(link);
    printf("%zu passed, %zu failed, %zu skipped\n", counts[VERDICT_PASS], counts[VERDICT_FAIL],
           counts[VERDICT_SKIP]);
    return counts[VERDICT_FAIL] == 0 && !interrupted ? EXIT_DONE : EXIT_FAILED;
}

static const struct cli_option options[] = {
    {"actuators", 0, NULL, "also set each actuator, to the value in its range nearest to zero"},
    {"writable-teds", 0, NULL, "also write the writable TEDS, and put them back"},
    TIMEOUT_OPTION,
    TRACE_OPTION,
    {0},
};

const struct cli_command check_command = {
    .name = "check",
    .usage = "LINK [OPTION...]",
    .summary = "Test a STIM's protocol behaviour, for its maker.",
    .details =
        "It triggers sensors, resets one, and leaves the masks as at power-up. Passing is no\n"
        "proof of conformance.\n",
    .options = options,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
