#include "ncap/link/ftdi_address.h"

#include "support/memory.h"

#include <lib1451/adapters.h>

#include <errno.h>
#include <string.h>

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

struct ieee1451_link *ftdi_address_open(const char *operand, struct failure *failure)
{
    size_t serial_length = strcspn(operand, "/?");
    const char *channel = operand + serial_length;
    size_t channel_length = strcspn(channel, "?");
    const char *option = channel + channel_length;
    char serial[IEEE1451_FTDI_TEXT_SIZE] = "";
    enum ieee1451_ftdi_nsdet nsdet = IEEE1451_FTDI_NSDET_AUTO;

    if (serial_length >= sizeof serial) {
        failure_set(failure, "an FTDI serial number has at most %zu characters", sizeof serial - 1);
        return NULL;
    }
    memcpy(serial, operand, serial_length);
    if (channel_length > 0 && (channel_length != 2 || (channel[1] != 'A' && channel[1] != 'B'))) {
        failure_set(failure, "\"%.*s\" is not a channel with an MPSSE; write /A or /B",
                    (int)channel_length, channel);
        return NULL;
    }
    if (*option != '\0' && !parse_option(option + 1, &nsdet, failure)) {
        return NULL;
    }
    bool second = channel_length > 0 && channel[1] == 'B';
    struct ieee1451_link *link = ieee1451_ftdi_open(serial, second ? 'B' : 'A', nsdet);
    if (link == NULL) {
        failure_set(failure, "cannot open ftdi:%s: %s", operand, strerror(errno));
    }
    return link;
}
