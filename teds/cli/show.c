#include "teds/cli/commands.h"
#include "teds/sheet/html.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

static bool as_text(const struct inputs *inputs, struct buffer *out, struct failure *failure)
{
    bool good = true;

    for (size_t i = 0; good && i < inputs->count; i++) {
        struct buffer part = {0};
        good = inputs->items[i].family->text(&inputs->items[i].files, &part, failure);
        buffer_printf(out, "%s%s", i > 0 ? "\n" : "", buffer_text(&part));
        buffer_free(&part);
    }
    return good;
}

static bool as_json(const struct inputs *inputs, struct buffer *out, struct failure *failure)
{
    json_t *array = json_array();
    bool good = true;

    for (size_t i = 0; good && i < inputs->count; i++) {
        good = inputs->items[i].family->json(&inputs->items[i].files, array, failure);
    }
    char *text = json_dumps(array, JSON_INDENT(2) | JSON_ENSURE_ASCII |
                                       JSON_REAL_PRECISION(FLT_DECIMAL_DIG));
    good = good && (text != NULL || fail(failure, "out of memory"));
    if (good) {
        buffer_printf(out, "%s\n", text);
    }
    free(text);
    json_decref(array);
    return good;
}

static bool as_xml(const struct inputs *inputs, struct buffer *out, struct failure *failure)
{
    if (inputs->count != 1) {
        return fail(failure, "--xml takes the TEDS of one STIM or sensor: one file, or one folder");
    }
    return inputs->items->family->xml(&inputs->items->files, out, failure);
}

static enum exit_status run(const struct cli_call *call)
{
    bool json = cli_value(call, "json") != NULL;
    bool xml = cli_value(call, "xml") != NULL;
    bool html = cli_value(call, "html") != NULL;
    struct inputs inputs = {.standard = cli_value(call, "standard"),
                            .container = cli_value(call, "container"),
                            .raw = cli_value(call, "raw") != NULL};
    struct buffer out = {0};
    struct failure failure;
    bool good = true;

    if (json + xml + html > 1) {
        return cli_misuse(call, "give only one of --json, --xml and --html");
    }
    if (!inputs_check(&inputs, &failure)) {
        return cli_misuse(call, "%s", failure.message);
    }
    for (int i = 0; good && i < call->operand_count; i++) {
        good = inputs_add(&inputs, call->operands[i], &failure);
    }
    good = good && (json   ? as_json
                    : xml  ? as_xml
                    : html ? html_sheet
                           : as_text)(&inputs, &out, &failure);
    if (good) {
        fwrite(buffer_text(&out), 1, out.size, stdout);
    }
    buffer_free(&out);
    inputs_free(&inputs);
    return good ? EXIT_DONE : cli_failed(&failure);
}

static const struct cli_option options[] = {
    {"json", 0, NULL, "print a JSON array, in SI units"},
    {"xml", 0, NULL, "print a description that builds back to the same bytes"},
    {"html", 0, NULL, "print a data sheet with the calibration curves, as one page"},
    {"raw", 0, NULL, RAW_HELP},
    {"standard", 0, "NAME", STANDARD_HELP},
    {"container", 0, "NAME", CONTAINER_HELP},
    {0},
};

const struct cli_command show_command = {
    .name = "show",
    .usage = "[--json|--xml|--html] FILE|DIR...",
    .summary = "Show what TEDS hold",
    .details = "A file is binary, Intel HEX, hex text or an XML description; - is standard input.\n"
               "Its standard and kind are told from its content, and its channel from a name such\n"
               "as channel-3.bin.",
    .options = options,
    .least_operands = 1,
    .most_operands = CLI_ANY,
    .run = run,
};
