#include "ncap/assembly/assembly.h"
#include "ncap/cli/arguments.h"
#include "ncap/cli/commands.h"
#include "ncap/explain/explain.h"
#include "ncap/fleet/element.h"
#include "ncap/fleet/fleet.h"
#include "ncap/http/server.h"
#include "ncap/modbus/binding.h"
#include "support/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
    printf("Try: curl %s/api/v1/%s\n", url, fleet_of(host) != NULL ? "fleet" : "stims");
}

static bool serve(struct host *host, const struct server_options *options, struct failure *failure)
{
    struct server *server = server_open(host, options, failure);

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

static void override(const struct cli_call *call, const char *name, const char **value)
{
    if (cli_value(call, name) != NULL) {
        *value = cli_value(call, name);
    }
}

/* Changes only what the command line gives. False after reporting a mistake. */
static bool read_access_options(const struct cli_call *call, struct server_options *options)
{
    const char *most = cli_value(call, "max-connections");
    char *end = NULL;

    if (cli_value(call, "tokens") != NULL || cli_value(call, "no-tokens") != NULL) {
        options->tokens_file = cli_value(call, "tokens");
        options->no_tokens = cli_value(call, "no-tokens") != NULL;
    }
    override(call, "tls-certificate", &options->tls_certificate);
    override(call, "tls-key", &options->tls_key);
    override(call, "host-name", &options->host_name);
    if (most == NULL) {
        return true;
    }
    long count = strtol(most, &end, 10);
    if (*end != '\0' || count < 1 || count > SERVER_MOST_CONNECTIONS) {
        cli_misuse(call, "--max-connections takes a number from 1 to %d", SERVER_MOST_CONNECTIONS);
        return false;
    }
    options->max_connections = (unsigned)count;
    return true;
}

static bool read_modbus_options(const struct cli_call *call, struct site *site)
{
    const struct modbus_overrides overrides = {
        .listen = cli_value(call, "modbus"),
        .writes = cli_value(call, "modbus-writes") != NULL,
        .anybody = cli_value(call, "modbus-anybody") != NULL,
    };
    struct failure failure;

    if (!site_override_modbus(site, &overrides, &failure)) {
        cli_misuse(call, "%s", failure.message);
        return false;
    }
    return true;
}

static bool read_mqtt_options(const struct cli_call *call, struct binding_options *options)
{
    const char *dialect = cli_value(call, "mqtt-dialect");
    struct failure failure;

    override(call, "mqtt", &options->url);
    options->writes = options->writes || cli_value(call, "mqtt-writes") != NULL;
    if (options->url == NULL && (options->writes || dialect != NULL)) {
        cli_misuse(call, "name a broker with --mqtt mqtt://HOST:PORT/LOCATION/NAME");
        return false;
    }
    if (dialect != NULL) {
        options->dialect = strcmp(dialect, "keio") == 0 ? DIALECT_KEIO : DIALECT_STANDARD;
        if (options->dialect == DIALECT_STANDARD && strcmp(dialect, "standard") != 0) {
            cli_misuse(call, "--mqtt-dialect is standard or keio");
            return false;
        }
    }
    if (options->url != NULL && !binding_check(options, &failure)) {
        cli_misuse(call, "--mqtt: %s", failure.message);
        return false;
    }
    return true;
}

/* The command line wins over the site file. */
static enum exit_status read_site(const struct cli_call *call, struct site *site)
{
    const char *path = cli_value(call, "site");
    const char *fleet = cli_value(call, "fleet");
    const char *state = cli_value(call, "state");
    struct client_options options;
    struct failure failure;

    if (!read_link_options(call, &options) || !check_wired_links(call)) {
        return EXIT_USAGE;
    }
    if (path == NULL && fleet == NULL && call->operand_count == 0) {
        return cli_misuse(call, "give a LINK, or --site SITE.xml");
    }
    if (path != NULL && !site_load(site, path, &failure)) {
        return cli_failed(&failure);
    }
    if (fleet != NULL && !site_follow(site, fleet, &failure)) {
        return cli_misuse(call, "--fleet: %s", failure.message);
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
    struct server_options server = site->server;
    struct failure failure;
    struct host host;

    if (!read_modbus_options(call, site) || !read_access_options(call, &server) ||
        !read_mqtt_options(call, &site->mqtt)) {
        return EXIT_USAGE;
    }
    if (listen == NULL && !site->has_address) {
        listen = DEFAULT_ADDRESS;
    }
    if (listen != NULL && !listen_address_parse(listen, &server.address, &failure)) {
        return cli_misuse(call, "--listen: %s", failure.message);
    }
    if (!host_open(&host, ncap_routes, &failure)) {
        return cli_failed(&failure);
    }
    ieee1451_subscribe(&host.ncap, &logger);
    bool done = site_start(site, &host, &failure) && serve(&host, &server, &failure);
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
    {"state", 0, "DIR", "keep history, the log, alarms and installed nets in this folder"},
    {"fleet", 0, "mqtt://HOST:PORT", "show every NCAP on this broker, with its values"},
    {"listen", 0, "HOST:PORT", "where to listen (default " DEFAULT_ADDRESS "); port 0 is any"},
    {"tokens", 0, "FILE", "admit only clients that have a token from this file"},
    {"no-tokens", 0, NULL, "let anybody who can reach the address read and write"},
    {"tls-certificate", 0, "FILE", "serve HTTPS with this certificate chain (PEM)"},
    {"tls-key", 0, "FILE", "and this private key (PEM)"},
    {"host-name", 0, "NAME", "on loopback, answer to this name too, such as a proxy's"},
    {"max-connections", 0, "N", "refuse connections beyond this many (default 2048)"},
    {"modbus", 0, "HOST:PORT", "serve Modbus TCP too; `ncap modbus-map` prints the registers"},
    {"modbus-writes", 0, NULL, "let Modbus clients write"},
    {"modbus-anybody", 0, NULL, "allow a Modbus address that other machines can reach"},
    {"mqtt", 0, "URL", "join a broker as mqtt[s]://[USER@]HOST:PORT/LOCATION/NAME"},
    {"mqtt-writes", 0, NULL, "let the broker's clients set actuators"},
    {"mqtt-dialect", 0, "NAME", "standard (the default), or keio"},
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
