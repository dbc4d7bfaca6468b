#include "ncap/cli/commands.h"

#include <lib1451/adapters.h>

#include <stdio.h>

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

static enum exit_status run_scan(const struct cli_call *call)
{
    struct failure failure;

    (void)call;
    return scan_usb(&failure) ? EXIT_DONE : cli_failed(&failure);
}

const struct cli_command scan_command = {
    .name = "scan",
    .usage = "",
    .summary = "List the attached adapters, as links ready to paste.",
    .details = "Each line is a link, a tab and a comment. No adapter's pins are touched.\n"
               "An adapter that cannot be used is reported on stderr, with what to do.\n",
    .run = run_scan,
};
