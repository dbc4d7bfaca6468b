#include "support/memory.h"
#include "teds/cli/commands.h"
#include "teds/description/description.h"
#include "teds/formats/c_tables.h"
#include "teds/formats/memory_image.h"
#include "teds/formats/vhdl.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define STANDARD "1451.2"

/* The first is the default. Each writes all of its files or none. */
static const struct format {
    const char *name;
    bool (*save)(const struct teds_set *set, const char *folder, struct failure *failure);
} formats[] = {
    {"bin", teds_set_save}, {"hex", teds_save_hex}, {"ihex", teds_save_ihex},
    {"mif", teds_save_mif}, {"vhdl", vhdl_save},    {"c", c_tables_save},
};

static const struct format *format_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (name == NULL || strcasecmp(name, formats[i].name) == 0) {
            return &formats[i];
        }
    }
    return NULL;
}

static enum exit_status refuse_format(const struct cli_call *call, const char *name)
{
    struct buffer known = {0};

    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        buffer_printf(&known, "%s%s", i > 0 ? ", " : "", formats[i].name);
    }
    enum exit_status status =
        cli_misuse(call, "unknown format \"%s\"; allowed: %s", name, known.data);
    buffer_free(&known);
    return status;
}

static enum exit_status build(const char *path, const struct description_overrides *overrides,
                              const struct format *format, const char *name, const char *folder)
{
    struct description *description = allocate(1, sizeof *description);
    struct failure failure;
    bool ok = description_load_partial(path, overrides, description, &failure) &&
              (name != NULL ? c_tables_save_as(&description->teds, name, folder, &failure)
                            : format->save(&description->teds, folder, &failure));

    description_free(description);
    free(description);
    return ok ? EXIT_DONE : cli_failed(&failure);
}

static enum exit_status run(const struct cli_call *call)
{
    struct description_overrides overrides = {cli_value(call, "uuid"), cli_value(call, "serial")};
    const struct format *format = format_named(cli_value(call, "format"));
    const char *standard = cli_value(call, "standard");
    const char *folder = cli_value(call, "output");
    const char *name = cli_value(call, "name");
    uint8_t uuid[IEEE1451_UUID_SIZE];
    struct failure failure;

    if (folder == NULL || *folder == '\0') {
        return cli_misuse(call, "say where the files go, with -o DIR");
    }
    if (standard != NULL && strcmp(standard, STANDARD) != 0) {
        return cli_misuse(call, "cannot build for \"%s\"; allowed: " STANDARD, standard);
    }
    if (format == NULL) {
        return refuse_format(call, cli_value(call, "format"));
    }
    if (name != NULL && format->save != c_tables_save) {
        return cli_misuse(call, "--name goes only with --format c");
    }
    if (name != NULL && !c_tables_name_valid(name)) {
        return cli_misuse(call, "--name takes a small letter, then up to 31 small letters, digits "
                                "or underscores; ieee1451 and lib1451 are the library's");
    }
    if (overrides.uuid != NULL && !description_uuid_parse(overrides.uuid, uuid, &failure)) {
        return cli_misuse(call, "--uuid: %s", failure.message);
    }
    if (overrides.serial != NULL && strlen(overrides.serial) > UINT8_MAX) {
        return cli_misuse(call, "--serial is too long; a TEDS holds 255 bytes");
    }
    return build(call->operands[0], &overrides, format, name, folder);
}

static const struct cli_option options[] = {
    {"output", 'o', "DIR", "where the files go; made if need be"},
    {"standard", 0, "NAME", "the standard to build for: " STANDARD},
    {"format", 0, "NAME", "the form of the files: bin, hex, ihex, mif, vhdl, c"},
    {"name", 0, "PREFIX", "starts the files and identifiers of --format c, in place of stim"},
    {"uuid", 0, "HEX", "this unit's UUID, 20 hex digits, in place of the description's"},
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
