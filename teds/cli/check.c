#include "teds/cli/commands.h"
#include "teds/inputs/leftovers.h"

#include <stdio.h>

static enum exit_status run(const struct cli_call *call)
{
    struct inputs inputs = {.standard = cli_value(call, "standard"),
                            .container = cli_value(call, "container")};
    struct tally tally = {0};
    struct failure failure;

    if (!inputs_check(&inputs, &failure)) {
        return cli_misuse(call, "%s", failure.message);
    }
    for (int i = 0; i < call->operand_count; i++) {
        size_t first = inputs.count;
        if (!inputs_add(&inputs, call->operands[i], &failure)) {
            report("%s", failure.message);
            tally.errors++;
        } else if (inputs.count > first) {
            check_leftovers(inputs.items + first, inputs.count - first, &tally);
        }
    }
    for (size_t i = 0; i < inputs.count; i++) {
        inputs.items[i].family->check(&inputs.items[i].files, &tally);
    }
    inputs_free(&inputs);
    printf("%zu TEDS checked: %zu error%s, %zu warning%s\n", tally.teds, tally.errors,
           tally.errors == 1 ? "" : "s", tally.warnings, tally.warnings == 1 ? "" : "s");
    return tally.errors == 0 ? EXIT_DONE : EXIT_FAILED;
}

static const struct cli_option options[] = {
    {"standard", 0, "NAME", STANDARD_HELP},
    {"container", 0, "NAME", CONTAINER_HELP},
    {0},
};

const struct cli_command check_command = {
    .name = "check",
    .usage = "FILE|DIR...",
    .summary = "Check TEDS for syntax and for sense",
    .details = "A folder is checked as one whole STIM. Errors give exit status 1; warnings do not.",
    .options = options,
    .least_operands = 1,
    .most_operands = CLI_ANY,
    .run = run,
};
