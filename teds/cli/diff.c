#include "teds/cli/commands.h"
#include "teds/sheet/difference.h"

#include <stdio.h>

/* As diff(1) has them. */
#define EXIT_DIFFERENT EXIT_FAILED
#define EXIT_TROUBLE EXIT_USAGE

static bool read_side(struct inputs *inputs, const char *path, struct failure *failure)
{
    return inputs_add(inputs, path, failure) &&
           (inputs->count == 1 ||
            fail(failure, "%s: holds no TEDS, or those of more than one standard", path));
}

static enum exit_status run(const struct cli_call *call)
{
    struct inputs before = {.standard = cli_value(call, "standard"),
                            .container = cli_value(call, "container"),
                            .raw = cli_value(call, "raw") != NULL};
    struct inputs after = before;
    struct buffer out = {0};
    struct failure failure;
    enum exit_status status = EXIT_TROUBLE;

    if (!inputs_check(&before, &failure)) {
        return cli_misuse(call, "%s", failure.message);
    }
    if (read_side(&before, call->operands[0], &failure) &&
        read_side(&after, call->operands[1], &failure) &&
        add_differences(before.items, after.items, &out, &failure)) {
        fputs(buffer_text(&out), stdout);
        status = out.size > 0 ? EXIT_DIFFERENT : EXIT_DONE;
    } else {
        report("%s", failure.message);
    }
    buffer_free(&out);
    inputs_free(&before);
    inputs_free(&after);
    return status;
}

static const struct cli_option options[] = {
    {"raw", 0, NULL, RAW_HELP},
    {"standard", 0, "NAME", STANDARD_HELP},
    {"container", 0, "NAME", CONTAINER_HELP},
    {0},
};

const struct cli_command diff_command = {
    .name = "diff",
    .usage = "A B",
    .summary = "Compare TEDS, field by field",
    .details = "Each is a file, a folder or an XML description. The exit status is 0 if they are\n"
               "the same, 1 if they differ, and 2 if either cannot be read.",
    .options = options,
    .least_operands = 2,
    .most_operands = 2,
    .run = run,
};
