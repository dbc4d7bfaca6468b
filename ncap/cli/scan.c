#include "ncap/cli/commands.h"
#include "ncap/fleet/fleet.h"
#include "support/text.h"

#include <lib1451/adapters.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Nothing says that the last NCAP has answered, so a scan ends when the answers stop. */
#define QUIET_NS SECOND_NS
#define LONGEST_SCAN_NS (15 * SECOND_NS)

static void print_adapter(void *context, const struct ieee1451_ftdi_info *info)
{
    size_t *usable = context;

    if (info->problem != NULL) {
        report("%s%s%s: %s", info->chip, info->serial[0] != '\0' ? " " : "", info->serial,
               info->problem);
        return;
    }
    for (unsigned channel = 0; channel < info->channels; channel++) {
        printf("ftdi:%s%s\t# %s channel %c%s%s\n", info->serial, channel > 0 ? "/B" : "",
               info->chip, (int)('A' + channel), info->product[0] != '\0' ? ", " : "",
               info->product);
    }
    ++*usable;
}

static bool scan_usb(struct failure *failure)
{
    size_t usable = 0;

    if (ieee1451_ftdi_list(print_adapter, &usable) != IEEE1451_OK) {
        return fail(failure, "USB is not available; in a container, pass /dev/bus/usb through");
    }
    if (usable == 0) {
        report("no usable FTDI adapter is plugged in");
    }
    return true;
}

static bool await_answers(struct host *host, const struct fleet *fleet, struct failure *failure)
{
    uint64_t limit_ns = clock_steady_ns() + LONGEST_SCAN_NS;
    uint64_t end_ns = limit_ns;

    while (clock_steady_ns() < end_ns && fleet->problem.message[0] == '\0') {
        loop_wake_at(&host->loop, end_ns);
        host_step(host);
        if (host->interrupted) {
            return fail(failure, "interrupted");
        }
        uint64_t quiet_ns = fleet->learned_ns + QUIET_NS;
        end_ns = fleet->connected_ns != 0 && quiet_ns < limit_ns ? quiet_ns : limit_ns;
    }
    return fleet->connected_ns != 0 ||
           fail(failure, "%s: %s", fleet->options.address.url,
                fleet->problem.message[0] != '\0' ? fleet->problem.message : "no answer");
}

static void print_ncap(const char *url, const struct fleet_ncap *ncap)
{
    struct buffer line = {0};
    size_t channels = 0;

    for (size_t i = 0; i < ncap->tim_count; i++) {
        channels += ncap->tims[i].channel_count;
    }
    buffer_printf(&line, "%s/", url);
    text_for_terminal(&line, roster_path(ncap), strlen(roster_path(ncap)));
    buffer_add_text(&line, "\t# ");
    text_for_terminal(&line, ncap->name, strlen(ncap->name));
    buffer_add_text(&line, ", id ");
    message_id_print(&ncap->id, &line);
    if (ncap->tims_due_ns == IEEE1451_NEVER) {
        buffer_printf(&line, ", %zu TIM%s, %zu channel%s", ncap->tim_count,
                      ncap->tim_count == 1 ? "" : "s", channels, channels == 1 ? "" : "s");
    }
    puts(line.data);
    buffer_free(&line);
}

static int by_path(const void *a, const void *b)
{
    return strverscmp(roster_path(*(const struct fleet_ncap *const *)a),
                      roster_path(*(const struct fleet_ncap *const *)b));
}

static void print_fleet(const struct fleet *fleet)
{
    const struct fleet_ncap *found[ROSTER_MOST_NCAPS];
    size_t count = 0;

    for (size_t i = 0; i < fleet->roster.count; i++) {
        if (!fleet->roster.ncaps[i]->departed) {
            found[count++] = fleet->roster.ncaps[i];
        }
    }
    qsort(found, count, sizeof(const struct fleet_ncap *), by_path);
    for (size_t i = 0; i < count; i++) {
        print_ncap(fleet->options.address.url, found[i]);
    }
    if (count == 0) {
        report("no NCAP answered on %s", fleet->options.address.url);
    }
    if (fleet->roster.left_out > 0) {
        report("this list is incomplete: the broker has more than a scan can hold");
    }
}

static bool scan_broker(const struct fleet_options *options, struct failure *failure)
{
    struct host host;

    if (!host_open(&host, NULL, failure)) {
        return false;
    }
    const struct fleet *fleet = fleet_start(&host, options, failure);
    bool done = fleet != NULL && await_answers(&host, fleet, failure);
    if (done) {
        print_fleet(fleet);
    }
    host_close(&host);
    return done;
}

static enum exit_status run_scan(const struct cli_call *call)
{
    struct fleet_options options;
    struct failure failure;

    if (call->operand_count == 0) {
        if (cli_value(call, "password-file") != NULL || cli_value(call, "ca-file") != NULL) {
            return cli_misuse(call, "--password-file and --ca-file go with a broker's address");
        }
        return scan_usb(&failure) ? EXIT_DONE : cli_failed(&failure);
    }
    if (!fleet_options_init(&options, call->operands[0], cli_value(call, "password-file"),
                            cli_value(call, "ca-file"), &failure)) {
        return cli_misuse(call, "%s", failure.message);
    }
    options.period_ns = 0;
    return scan_broker(&options, &failure) ? EXIT_DONE : cli_failed(&failure);
}

static const struct cli_option scan_options[] = {
    {"password-file", 0, "FILE", "the password of mqtts://USER@HOST; or set NCAP_MQTT_PASSWORD"},
    {"ca-file", 0, "FILE", "trust these authorities (PEM) for the broker's certificate"},
    {0},
};

const struct cli_command scan_command = {
    .name = "scan",
    .usage = "[mqtt://HOST:PORT] [OPTION...]",
    .summary = "List the attached adapters, or the NCAPs on an MQTT broker.",
    .details = "Each line is an address, a tab and a comment. No adapter's pins are touched.\n"
               "An adapter that cannot be used is reported on stderr, with what to do.\n",
    .options = scan_options,
    .most_operands = 1,
    .run = run_scan,
};
