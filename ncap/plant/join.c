/* Which site a <peer> or <plc> means, and the way there. */
#include "ncap/plant/members.h"

#include "ncap/modbus/binding.h"
#include "ncap/site/stim.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#define LOOPBACK "127.0.0.1"

/* Bound but not listening: the site can still take the port, and nobody else is given it. */
static bool reserve_port(struct member *member, struct failure *failure)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    int descriptor = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    int on = 1;

    member->modbus_reservation = descriptor;
    if (descriptor < 0 || bind(descriptor, (struct sockaddr *)&address, size) != 0 ||
        setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
        getsockname(descriptor, (struct sockaddr *)&address, &size) != 0) {
        return fail(failure, "cannot find a free port for Modbus: %s", strerror(errno));
    }
    member->modbus_port = ntohs(address.sin_port);
    return true;
}

bool member_note_addresses(struct member *member, struct failure *failure)
{
    if (member->site.has_address) {
        member->http = member->site.server.address;
    }
    return !site_modbus_address(&member->site, &member->modbus) || reserve_port(member, failure);
}

static bool is_this_machine(const char *host)
{
    bool is_any_address = strcmp(host, "0.0.0.0") == 0 || strcmp(host, "::") == 0;

    return is_any_address || address_is_loopback(host);
}

static bool is_same_address(const struct listen_address *first, const struct listen_address *second)
{
    return first->port == second->port &&
           (strcmp(first->host, second->host) == 0 ||
            (is_this_machine(first->host) && is_this_machine(second->host)));
}

/* By name before address, so that one file can serve as several sites. NULL if it is outside. */
static const struct member *find_called(const struct member *caller, const struct dial *dial)
{
    const struct plant *plant = caller->plant;
    const struct member *found = NULL;

    for (const struct member *at = plant->members; at < plant->members + plant->count; at++) {
        if (at == caller || (dial->is_modbus && at->modbus_port == 0)) {
            continue;
        }
        if (strcmp(at->origin.name, dial->name) == 0) {
            return at;
        }
        if (is_same_address(&dial->address, dial->is_modbus ? &at->modbus : &at->http)) {
            found = at;
        }
    }
    return found;
}

bool member_is_simulated(const struct member *member)
{
    for (const struct site_stim *stim = member->site.stims; stim != NULL; stim = stim->next) {
        if (strncmp(stim->link, "sim:", strlen("sim:")) != 0) {
            return false;
        }
    }
    for (const struct dial *dial = member->site.dials; dial != NULL; dial = dial->next) {
        if (find_called(member, dial) == NULL) {
            return false;
        }
    }
    return true;
}

bool member_join(struct member *member, struct failure *failure)
{
    struct plant *plant = member->plant;
    char listen[sizeof LOOPBACK ":-2147483648"];

    for (struct dial *dial = member->site.dials; dial != NULL; dial = dial->next) {
        const struct member *called = find_called(member, dial);
        if (called != NULL && dial->is_modbus) {
            dial->address = (struct listen_address){LOOPBACK, called->modbus_port};
        } else if (called != NULL) {
            struct peer_wire *wire =
                peer_wire_new(member->origin.name, (size_t)(member - plant->members),
                              (size_t)(called - plant->members));
            wire->next = plant->wires;
            plant->wires = wire;
            dial->carrier = &wire->carrier;
        }
    }
    snprintf(listen, sizeof listen, LOOPBACK ":%d", member->modbus_port);
    return member->modbus_port == 0 ||
           site_override_modbus(&member->site, &(struct modbus_overrides){.listen = listen},
                                failure);
}

void member_part(struct member *member)
{
    size_t index = (size_t)(member - member->plant->members);

    for (struct peer_wire *wire = member->plant->wires; wire != NULL; wire = wire->next) {
        if (wire->far == index || (wire->near == index && member->host.crashes)) {
            peer_wire_cut(wire);
        }
    }
}

bool member_is_connected(struct member *member)
{
    bool connected = true;

    for (const struct dial *dial = member->site.dials; dial != NULL; dial = dial->next) {
        const struct member *called = find_called(member, dial);
        connected &= dial->connected->held.values[0] != 0 || (called != NULL && !called->runs);
    }
    for (size_t i = 0; i < member->host.station_count; i++) {
        connected &= member->host.stations[i]->block.tried;
    }
    return connected;
}
