#include "teds/cli/commands.h"
#include "teds/description/description.h"
#include "teds/dot4/dot4.h"
#include "teds/family/save.h"
#include "teds/formats/c_tables.h"
#include "teds/inputs/inputs.h"

#include <string.h>

static enum exit_status refuse_format(const struct cli_call *call, const struct family *family,
                                      const char *format)
{
    struct buffer known = {0};
    struct buffer list = {0};

    buffer_printf(&known, PLAIN_FORMATS "%s%s", family->formats != NULL ? " " : "",
                  family->formats != NULL ? family->formats : "");
    for (size_t i = 0; i < known.size; i++) {
        buffer_printf(&list, "%s%c", known.data[i] == ' ' ? "," : "", known.data[i]);
    }
    enum exit_status status =
        cli_misuse(call, "unknown format \"%s\"; allowed: %s", format, list.data);
    buffer_free(&list);
    buffer_free(&known);
    return status;
}

static enum exit_status build(const struct cli_call *call, const struct build_request *request,
                              const char *folder)
{
    const char *path = call->operands[0];
    const char *format = request->format;
    const struct family *family = NULL;
    struct xml_element *root = NULL;
    struct teds_files files = {0};
    struct buffer content = {0};
    struct failure failure;

    if (file_read(path, XML_MAX_SIZE, &content, &failure)) {
        root = open_description(path, buffer_bytes(&content), request->standard, &family, &failure);
    }
    buffer_free(&content);
    if (root == NULL) {
        return cli_failed(&failure);
    }
    if (format != NULL && !is_among(format, PLAIN_FORMATS) && !is_among(format, family->formats)) {
        xml_close(root, &failure);
        return refuse_format(call, family, format);
    }
    if (request->container != NULL && family != &dot4_family) {
        xml_close(root, &failure);
        return cli_misuse(call, "--container is only for 1451.4");
    }
    bool good = family->build(root, request, &files, &failure) &&
                (family->save != NULL ? family->save(&files, request, folder, &failure)
                                      : save_files(family, &files, format, folder, &failure));
    teds_files_free(&files);
    return good ? EXIT_DONE : cli_failed(&failure);
}

static enum exit_status run(const struct cli_call *call)
{
    struct build_request request = {
        .standard = cli_value(call, "standard"),
        .format = cli_value(call, "format"),
        .container = cli_value(call, "container"),
        .name = cli_value(call, "name"),
        .uuid = cli_value(call, "uuid"),
        .serial = cli_value(call, "serial"),
    };
    const char *folder = cli_value(call, "output");
    uint8_t uuid[IEEE1451_UUID_SIZE];
    struct failure failure;

    if (folder == NULL || *folder == '\0') {
        return cli_misuse(call, "say where the files go, with -o DIR");
    }
    if (!inputs_check(
            &(struct inputs){.standard = request.standard, .container = request.container},
            &failure)) {
        return cli_misuse(call, "%s", failure.message);
    }
    if (request.name != NULL && (request.format == NULL || !is_among(request.format, "c"))) {
        return cli_misuse(call, "--name goes only with --format c");
    }
    if (request.name != NULL && !c_tables_name_valid(request.name)) {
        return cli_misuse(call, "--name takes a small letter, then up to 31 small letters, digits "
                                "or underscores; ieee1451 and lib1451 are the library's");
    }
    /* That edition also takes a longer UUID, and checks it. */
    bool is_2024 = request.standard != NULL && is_among(request.standard, "1451.0-2024");
    if (request.uuid != NULL && !is_2024 && !description_uuid_parse(request.uuid, uuid, &failure)) {
        return cli_misuse(call, "--uuid: %s", failure.message);
    }
    if (request.serial != NULL && strlen(request.serial) > UINT8_MAX) {
        return cli_misuse(call, "--serial is too long; a TEDS holds 255 bytes");
    }
    return build(call, &request, folder);
}

static const struct cli_option options[] = {
    {"output", 'o', "DIR", "where the files go; made if need be"},
    {"standard", 0, "NAME", "what to build for: 1451.2, 1451.4, 1451.0-2007, 1451.0-2024"},
    {"format", 0, "NAME", "the form of the files: bin, hex, ihex, mif, vhdl, c"},
    {"container", 0, "NAME", "the 1451.4 container to write, such as ted or ds2431"},
    {"name", 0, "PREFIX", "starts the files and identifiers of --format c, in place of stim"},
    {"uuid", 0, "HEX", "this unit's UUID: 20 hex digits, or 32 for 1451.0-2024"},
    {"serial", 0, "TEXT", "this unit's serial number, in place of the description's"},
    {0},
};

const struct cli_command build_command = {
    .name = "build",
    .usage = "FILE.xml -o DIR [OPTION...]",
    .summary = "Build TEDS from an XML description",
    .details =
        "Writes meta.bin, channel-1.bin and so on, and removes other TEDS files of an earlier\n"
        "build from DIR. After a mistake, DIR is as it was. - is standard input.",
    .options = options,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
