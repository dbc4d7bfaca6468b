#include "ncap/link/ftdi_address.h"

#include "support/memory.h"

#include <lib1451/adapters.h>

#include <errno.h>
#include <string.h>

struct ftdi_address {
    char serial[IEEE1451_FTDI_TEXT_SIZE];
    char channel;
    enum ieee1451_ftdi_nsdet nsdet;
};

static bool parse_option(const char *text, enum ieee1451_ftdi_nsdet *nsdet, struct failure *failure)
{
    static const char *const options[] = {
        [IEEE1451_FTDI_NSDET_AUTO] = "nsdet=auto",
        [IEEE1451_FTDI_NSDET_WIRED] = "nsdet=wired",
        [IEEE1451_FTDI_NSDET_UNWIRED] = "nsdet=unwired",
    };

    for (size_t i = 0; i < COUNT_OF(options); i++) {
        if (strcmp(text, options[i]) == 0) {
            *nsdet = (enum ieee1451_ftdi_nsdet)i;
            return true;
        }
    }
    return fail(failure, "\"%s\" is not an option of ftdi:; write %s, %s or %s", text, options[0],
                options[1], options[2]);
}

static bool parse_address(const char *operand, struct ftdi_address *address,
                          struct failure *failure)
{
    size_t serial_length = strcspn(operand, "/?");
    const char *channel = operand + serial_length;
    size_t channel_length = strcspn(channel, "?");
    const char *option = channel + channel_length;

    *address = (struct ftdi_address){.channel = 'A', .nsdet = IEEE1451_FTDI_NSDET_AUTO};
    if (serial_length >= sizeof address->serial) {
        return fail(failure, "an FTDI serial number has at most %zu characters",
                    sizeof address->serial - 1);
    }
    memcpy(address->serial, operand, serial_length);
    if (channel_length > 0) {
        if (channel_length != 2 || (channel[1] != 'A' && channel[1] != 'B')) {
            return fail(failure, "\"%.*s\" is not a channel with an MPSSE; write /A or /B",
                        (int)channel_length, channel);
        }
        address->channel = channel[1];
    }
    return *option == '\0' || parse_option(option + 1, &address->nsdet, failure);
}

bool ftdi_address_check(const char *operand, struct failure *failure)
{
    struct ftdi_address address;

    return parse_address(operand, &address, failure);
}

struct ieee1451_link *ftdi_address_open(const char *operand, struct failure *failure)
{
    struct ftdi_address address;

    if (!parse_address(operand, &address, failure)) {
        return NULL;
    }
    struct ieee1451_link *link = ieee1451_ftdi_open(address.serial, address.channel, address.nsdet);
    if (link == NULL) {
        failure_set(failure, "cannot open ftdi:%s: %s", operand, strerror(errno));
    }
    return link;
}
