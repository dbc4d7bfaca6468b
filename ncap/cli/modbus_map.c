#include "ncap/assembly/assembly.h"
#include "ncap/cli/arguments.h"
#include "ncap/cli/commands.h"
#include "ncap/modbus/binding.h"

#include <stdio.h>

static bool describe(const struct cli_call *call, struct site *site, struct buffer *out,
                     struct failure *failure)
{
    const char *path = cli_value(call, "site");

    if (path != NULL && !site_load(site, path, failure)) {
        return false;
    }
    for (int i = 0; i < call->operand_count; i++) {
        site_add_link(site, call->operands[i]);
    }
    if (cli_value(call, "state") != NULL) {
        site->history.folder = cli_value(call, "state");
    }
    return site_describe_modbus(site, out, failure);
}

static enum exit_status run(const struct cli_call *call)
{
    struct buffer table = {0};
    struct failure failure;
    struct site site;

    if (cli_value(call, "site") == NULL && call->operand_count == 0) {
        return cli_misuse(call, "give a LINK, or --site SITE.xml");
    }
    if (!check_wired_links(call)) {
        return EXIT_USAGE;
    }
    site_init(&site);
    bool done = describe(call, &site, &table, &failure);
    site_free(&site);
    fputs(buffer_text(&table), stdout);
    buffer_free(&table);
    return done ? EXIT_DONE : cli_failed(&failure);
}

static const struct cli_option options[] = {
    {"site", 0, "SITE.xml", "the site whose map to print"},
    {"state", 0, "DIR", "the server's state folder, which says whose the addresses are"},
    {0},
};

const struct cli_command modbus_map_command = {
    .name = "modbus-map",
    .usage = "[LINK...] [OPTION...]",
    .summary = "Print the registers that `ncap serve` offers over Modbus.",
    .options = options,
    .least_operands = 0,
    .most_operands = CLI_ANY,
    .run = run,
};
