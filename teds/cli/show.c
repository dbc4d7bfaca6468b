#include "teds/show/show.h"
#include "support/text.h"
#include "teds/check/check.h"
#include "teds/cli/commands.h"
#include "teds/description/description.h"
#include "teds/set/sources.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct output {
    struct buffer text;
    json_t *array; /* NULL unless JSON is wanted */
};

static bool add_json(json_t *array, const struct teds_image *image, const char *path,
                     bool channel_known, struct failure *failure)
{
    json_t *object = show_json(image, failure);
    struct buffer name = {0};

    if (object == NULL) {
        return false;
    }
    if (!channel_known) {
        json_object_set_new(object, "channel", json_null());
    }
    text_as_utf8(&name, path, strlen(path));
    json_object_set_new(object, "file", json_string(buffer_text(&name)));
    buffer_free(&name);
    json_array_append_new(array, object);
    return true;
}

static bool add_image(struct output *output, const struct source *source, struct teds_image image,
                      struct failure *failure)
{
    char *path = source_path(source, image.address, image.channel);
    bool channel_known = source->suffix != NULL || image.kind == IEEE1451_TEDS2_META ||
                         image.kind == IEEE1451_TEDS2_META_ID;
    bool good;

    if (!channel_known) {
        image.channel = IEEE1451_GLOBAL;
    }
    if (check_syntax(&image, failure) == IEEE1451_ERROR_CHECKSUM) {
        report("%s: warning: %s", path, failure->message);
    }
    if (output->array != NULL) {
        good = add_json(output->array, &image, path, channel_known, failure);
    } else {
        buffer_add_text(&output->text, output->text.size > 0 ? "\n" : "");
        text_for_terminal(&output->text, path, strlen(path));
        buffer_add_text(&output->text, ": ");
        good = show_text(&image, &source->set, &output->text, failure);
    }
    if (!good) {
        failure_prefix(failure, "%s", path);
    }
    free(path);
    return good;
}

static bool add_sources(struct output *output, const struct sources *sources,
                        struct failure *failure)
{
    for (size_t i = 0; i < sources->count; i++) {
        const struct source *source = &sources->items[i];
        for (size_t k = 0; k < source->set.count; k++) {
            if (!add_image(output, source, source->set.images[k], failure)) {
                return false;
            }
        }
    }
    return true;
}

static bool add_xml(struct buffer *xml, const struct sources *sources, struct failure *failure)
{
    const struct source *source = sources->items;

    if (sources->count != 1) {
        return fail(failure, "--xml takes the TEDS of one STIM: files in one folder, named as teds "
                             "build names them");
    }
    for (size_t i = 0; i < source->set.count; i++) {
        const struct teds_image *image = &source->set.images[i];
        enum ieee1451_error error = check_syntax(image, failure);
        char *path = source_path(source, image->address, image->channel);
        if (error == IEEE1451_ERROR_CHECKSUM) {
            report("%s: warning: %s", path, failure->message);
        } else if (error != IEEE1451_OK) {
            failure_prefix(failure, "%s: no description builds back to these bytes", path);
            free(path);
            return false;
        }
        free(path);
    }
    return description_write(&source->set, xml, failure);
}

static void print(const struct output *output)
{
    if (output->array != NULL) {
        json_dumpf(output->array, stdout,
                   JSON_INDENT(2) | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(FLT_DECIMAL_DIG));
        putchar('\n');
    } else {
        fwrite(buffer_text(&output->text), 1, output->text.size, stdout);
    }
}

static enum exit_status run(const struct cli_call *call)
{
    bool json = cli_value(call, "json") != NULL;
    bool xml = cli_value(call, "xml") != NULL;
    struct sources sources = {0};
    struct failure failure;
    bool good = true;

    if (json && xml) {
        return cli_misuse(call, "give either --json or --xml");
    }
    for (int i = 0; good && i < call->operand_count; i++) {
        good = sources_add(&sources, call->operands[i], &failure);
    }
    struct output output = {.array = json ? json_array() : NULL};
    if (good) {
        good = xml ? add_xml(&output.text, &sources, &failure)
                   : add_sources(&output, &sources, &failure);
    }
    if (good) {
        print(&output);
    }
    json_decref(output.array);
    buffer_free(&output.text);
    sources_free(&sources);
    return good ? EXIT_DONE : cli_failed(&failure);
}

static const struct cli_option options[] = {
    {"json", 0, NULL, "print a JSON array, in SI units"},
    {"xml", 0, NULL, "print a description that builds back to the same bytes"},
    {0},
};

const struct cli_command show_command = {
    .name = "show",
    .usage = "[--json|--xml] FILE|DIR...",
    .summary = "Show what TEDS hold",
    .details = "A file is binary or hex text; - is standard input. Its kind is told from its "
               "content, and\n"
               "its channel from a name such as channel-3.bin.",
    .options = options,
    .least_operands = 1,
    .most_operands = CLI_ANY,
    .run = run,
};
