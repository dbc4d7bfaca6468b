#include "ncap/cli/commands.h"
#include "ncap/cli/session.h"
#include "ncap/explain.h"
#include "ncap/http/server.h"
#include "support/clock.h"

#include <stdio.h>

#define DEFAULT_ADDRESS "127.0.0.1:1451"

/* So that a client that comes at once finds the STIMs; a slow one does not hold the rest up. */
#define SETTLE_NS (2 * SECOND_NS)

static void log_presence(struct ieee1451_subscriber *subscriber,
                         const struct ieee1451_publication *publication)
{
    const struct station *station = station_of(publication->source);
    const struct ieee1451_transducer *block = &station->block;
    struct buffer words = {0};

    (void)subscriber;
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

static enum exit_status run(const struct cli_call *call)
{
    const char *listen = cli_value(call, "listen");
    struct ieee1451_subscriber logger = {IEEE1451_KEY_PRESENCE, log_presence};
    struct listen_address address;
    struct client_options options;
    struct failure failure;
    struct host host;

    if (!read_link_options(call, &options)) {
        return EXIT_USAGE;
    }
    if (!listen_address_parse(listen != NULL ? listen : DEFAULT_ADDRESS, &address, &failure)) {
        return cli_misuse(call, "--listen: %s", failure.message);
    }
    if (options.trace != NULL && call->operand_count != 1) {
        return cli_misuse(call, "--trace records one link");
    }
    if (!host_open(&host, &failure)) {
        return cli_failed(&failure);
    }
    ieee1451_subscribe(&host.ncap, &logger);
    bool done = true;
    for (int i = 0; done && i < call->operand_count; i++) {
        const struct station_options station = {call->operands[i], options.trace,
                                                options.timeout_ns};
        done = host_add_station(&host, &station, &failure) != NULL;
    }
    done = done && serve(&host, &address, &failure);
    host_close(&host);
    return done ? EXIT_DONE : cli_failed(&failure);
}

static const struct cli_option options[] = {
    {"listen", 0, "HOST:PORT", "where to listen (default " DEFAULT_ADDRESS "); port 0 is any"},
    TIMEOUT_OPTION,
    TRACE_OPTION,
    {0},
};

const struct cli_command serve_command = {
    .name = "serve",
    .usage = "LINK... [OPTION...]",
    .summary = "Put the STIMs' channels on HTTP.",
    .options = options,
    .least_operands = 1,
    .most_operands = CLI_ANY,
    .run = run,
};
