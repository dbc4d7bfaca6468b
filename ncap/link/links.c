#include "ncap/link/links.h"

#include "ncap/link/ftdi_address.h"
#include "ncap/link/gpio_address.h"
#include "ncap/link/trace.h"
#include "ncap/sim/sim.h"
#include "support/address.h"
#include "support/buffer.h"
#include "support/memory.h"

#include <lib1451/adapters.h>

#include <errno.h>
#include <string.h>

struct scheme {
    const char *prefix;
    const char *operand; /* what follows the prefix, for messages */
    struct ieee1451_master *(*open)(const char *operand, struct failure *failure);
    /* In place of open(), for an adapter that runs whole steps. Its operand may be empty. */
    struct ieee1451_link *(*open_adapter)(const char *operand, struct failure *failure);
    /* Whether the operand has the right form. NULL if it is a path. */
    bool (*check)(const char *operand, struct failure *failure);
};

static struct ieee1451_master *open_socket(const char *path, struct failure *failure)
{
    struct ieee1451_master *master = ieee1451_socket_open(path);

    if (master == NULL) {
        failure_set(failure, "%s cannot be a socket: %s", path, strerror(errno));
    }
    return master;
}

static const struct scheme schemes[] = {
    {"sim:", "FILE.xml", sim_open},
    {"ftdi:", "[SERIAL][/B]", NULL, ftdi_address_open, ftdi_address_check},
    {"gpio:", "CHIP?dclk=LINE&...", gpio_address_open, NULL, gpio_address_check},
    {"pins:", "PATH", open_socket},
};

static const struct scheme *find_scheme(const char *address)
{
    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        if (strncmp(address, schemes[i].prefix, strlen(schemes[i].prefix)) == 0) {
            return &schemes[i];
        }
    }
    return NULL;
}

static bool refuse_unknown(const char *address, const char *other_form, struct failure *failure)
{
    struct buffer known = {0};

    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        buffer_printf(&known, "%s%s%s", i > 0 ? ", " : "", schemes[i].prefix, schemes[i].operand);
    }
    if (other_form != NULL) {
        buffer_printf(&known, ", %s", other_form);
    }
    failure_set(failure, "\"%s\" is not a link; a link is one of: %s", address, known.data);
    buffer_free(&known);
    return false;
}

bool link_check(const char *address, const char *other_form, struct failure *failure)
{
    const struct scheme *scheme = find_scheme(address);

    if (address_is_url(address)) {
        return fail(failure, "an http:// or https:// link reaches a server, and this needs a "
                             "STIM's own wires");
    }
    if (scheme == NULL) {
        return refuse_unknown(address, other_form, failure);
    }
    const char *operand = address + strlen(scheme->prefix);
    if (scheme->open_adapter == NULL && *operand == '\0') {
        return fail(failure, "\"%s\" is incomplete; write %s%s", address, address, scheme->operand);
    }
    return scheme->check == NULL || scheme->check(operand, failure);
}

struct ieee1451_link *link_open(const char *address, const char *trace, struct failure *failure)
{
    const struct scheme *scheme = find_scheme(address);

    if (!link_check(address, NULL, failure)) {
        return NULL;
    }
    const char *operand = address + strlen(scheme->prefix);
    if (scheme->open_adapter != NULL && trace != NULL) {
        failure_set(failure,
                    "%s cannot be traced: the adapter makes the edges, and the host never "
                    "sees them; use a logic analyser",
                    scheme->prefix);
        return NULL;
    }
    if (scheme->open_adapter != NULL) {
        return scheme->open_adapter(operand, failure);
    }
    struct ieee1451_master *master = scheme->open(operand, failure);
    if (master == NULL) {
        return NULL;
    }
    if (trace != NULL && !trace_attach(master, trace, failure)) {
        ieee1451_link_close(&master->link);
        return NULL;
    }
    return &master->link;
}
