#include "ncap/cli/commands.h"
#include "ncap/cli/session.h"
#include "ncap/explain.h"
#include "ncap/http/server.h"
#include "ncap/site/site.h"
#include "support/clock.h"

#include <stdio.h>

#define DEFAULT_ADDRESS "127.0.0.1:1451"

/* So that a client that comes at once finds the STIMs; a slow one does not hold the rest up. */
#define SETTLE_NS (2 * SECOND_NS)

static void log_presence(struct ieee1451_subscriber *subscriber,
                         const struct ieee1451_publication *publication)
{
    const struct station *station = station_of(publication->source);
    struct buffer words = {0};

    (void)subscriber;
    if (station == NULL) {
        return;
    }
    const struct ieee1451_transducer *block = &station->block;
    if (block->attached) {
        unsigned count = block->driver.meta.channel_count;
        buffer_printf(&words, "present, %u channel%s", count, count == 1 ? "" : "s");
    } else {
        explain_fault(&words, block->fault.error, &block->fault);
    }
    report("STIM %u (%s): %s", block->block.object.number, station->address, words.data);
    buffer_free(&words);
}

static void print_welcome(const struct host *host, const char *url)
{
    printf("Serving on %s\n", url);
    for (size_t i = 0; i < host->station_count; i++) {
        const struct ieee1451_transducer *block = &host->stations[i]->block;
        for (size_t k = 0; block->attached && k < block->driver.meta.channel_count; k++) {
            if (block->driver.channels[k].teds.type == IEEE1451_SENSOR) {
                printf("Try: curl %s/api/v1/stims/%zu/channels/%zu/value\n", url, i + 1, k + 1);
                return;
            }
        }
    }
    printf("Try: curl %s/api/v1/stims\n", url);
}

static bool serve(struct host *host, const struct listen_address *address, struct failure *failure)
{
    struct server *server = server_open(host, address, failure);

    if (server == NULL) {
        return false;
    }
    host_settle(host, SETTLE_NS);
    print_welcome(host, server_url(server));
    fflush(stdout);
    bool done = server_run(server, failure);
    server_close(server);
    return done;
}

/* The command line wins over the site file. */
static enum exit_status read_site(const struct cli_call *call, struct site *site)
{
    const char *path = cli_value(call, "site");
    const char *state = cli_value(call, "state");
    struct client_options options;
    struct failure failure;

    if (!read_link_options(call, &options)) {
        return EXIT_USAGE;
    }
    if (path == NULL && call->operand_count == 0) {
        return cli_misuse(call, "give a LINK, or --site SITE.xml");
    }
    if (path != NULL && !site_load(site, path, &failure)) {
        return cli_failed(&failure);
    }
    for (int i = 0; i < call->operand_count; i++) {
        site_add_link(site, call->operands[i]);
    }
    if (options.trace != NULL && site->link_count != 1) {
        return cli_misuse(call, "--trace records one link");
    }
    site->trace = options.trace;
    site->timeout_ns = options.timeout_ns;
    site->history.folder = state != NULL ? state : site->history.folder;
    return EXIT_DONE;
}

static enum exit_status serve_site(const struct cli_call *call, struct site *site)
{
    const char *listen = cli_value(call, "listen");
    struct ieee1451_subscriber logger = {IEEE1451_KEY_PRESENCE, log_presence};
    struct listen_address address;
    struct failure failure;
    struct host host;

    if (!listen_address_parse(listen != NULL ? listen : DEFAULT_ADDRESS, &address, &failure)) {
        return cli_misuse(call, "--listen: %s", failure.message);
    }
    if (!host_open(&host, &failure)) {
        return cli_failed(&failure);
    }
    ieee1451_subscribe(&host.ncap, &logger);
    bool done = site_start(site, &host, &failure) && serve(&host, &address, &failure);
    host_close(&host);
    return done ? EXIT_DONE : cli_failed(&failure);
}

static enum exit_status run(const struct cli_call *call)
{
    struct site site;

    site_init(&site);
    enum exit_status status = read_site(call, &site);
    if (status == EXIT_DONE) {
        status = serve_site(call, &site);
    }
    site_free(&site);
    return status;
}

static const struct cli_option options[] = {
    {"site", 0, "SITE.xml", "the links, rates, limits, safe values and blocks to run"},
    {"state", 0, "DIR", "keep history in this folder"},
    {"listen", 0, "HOST:PORT", "where to listen (default " DEFAULT_ADDRESS "); port 0 is any"},
    TIMEOUT_OPTION,
    TRACE_OPTION,
    {0},
};

const struct cli_command serve_command = {
    .name = "serve",
    .usage = "[LINK...] [OPTION...]",
    .summary = "Put the STIMs' channels on HTTP.",
    .options = options,
    .least_operands = 0,
    .most_operands = CLI_ANY,
    .run = run,
};
