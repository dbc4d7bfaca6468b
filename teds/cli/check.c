#include "teds/check/check.h"
#include "teds/cli/commands.h"
#include "teds/set/sources.h"

#include <stdio.h>
#include <stdlib.h>

struct tally {
    size_t teds;
    size_t errors;
    size_t warnings;
};

static void check_source(const struct source *source, struct tally *tally)
{
    struct findings findings = {0};

    check_set(&source->set, source->whole, &findings);
    for (size_t i = 0; i < findings.count; i++) {
        struct finding finding = findings.items[i];
        char *path = source_path(source, finding.address, finding.channel);
        if (source->suffix == NULL) {
            finding.channel = IEEE1451_GLOBAL;
        }
        finding_report(&finding, path);
        free(path);
    }
    tally->teds += source->set.count;
    tally->errors += findings.errors;
    tally->warnings += findings.count - findings.errors;
    findings_free(&findings);
}

static enum exit_status run(const struct cli_call *call)
{
    struct sources sources = {0};
    struct tally tally = {0};
    struct failure failure;

    for (int i = 0; i < call->operand_count; i++) {
        if (!sources_add(&sources, call->operands[i], &failure)) {
            report("%s", failure.message);
            tally.errors++;
        }
    }
    for (size_t i = 0; i < sources.count; i++) {
        check_source(&sources.items[i], &tally);
    }
    sources_free(&sources);
    printf("%zu TEDS checked: %zu error%s, %zu warning%s\n", tally.teds, tally.errors,
           tally.errors == 1 ? "" : "s", tally.warnings, tally.warnings == 1 ? "" : "s");
    return tally.errors == 0 ? EXIT_DONE : EXIT_FAILED;
}

const struct cli_command check_command = {
    .name = "check",
    .usage = "FILE|DIR...",
    .summary = "Check TEDS for syntax and for sense",
    .details = "A folder is checked as one whole STIM. Errors give exit status 1; warnings do not.",
    .least_operands = 1,
    .most_operands = CLI_ANY,
    .run = run,
};
