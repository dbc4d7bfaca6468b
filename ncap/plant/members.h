/* What the plant's files share: plant.c starts and stops sites, join.c connects them, and time.c
 * runs them. */
#ifndef NCAP_PLANT_MEMBERS_H
#define NCAP_PLANT_MEMBERS_H

#include "ncap/plant/plant.h"
#include "ncap/plant/wire.h"
#include "ncap/site/site.h"

struct member {
    struct plant_site origin;
    struct plant *plant;
    struct site site;
    struct host host;
    bool is_loaded;
    bool runs;
    bool is_closing;
    struct buffer state; /* its folder */

    /* As its file has them; a port is 0 if there is none. */
    struct listen_address http;
    struct listen_address modbus;
    int modbus_port; /* the free one that it gets instead */
    int modbus_reservation;
};

struct plant {
    struct member *members;
    size_t count;
    struct peer_wire *wires;
    bool is_virtual;
    struct buffer folder;
};

/* join.c */

/* Notes where a loaded site listens. */
bool member_note_addresses(struct member *member, struct failure *failure);
/* Once all are noted: whether it has only simulated links, and dials only the plant. */
bool member_is_simulated(const struct member *member);
/* Before the site starts. */
bool member_join(struct member *member, struct failure *failure);
/* Before it stops. */
void member_part(struct member *member);
bool member_is_connected(struct member *member);

/* time.c: a member's host_step(), which runs the others too. */
void member_wait(struct host *host);

#endif
