/* The nets of a host: those of the site file, and those that clients install. */
#ifndef NCAP_PETRI_NETS_H
#define NCAP_PETRI_NETS_H

#include "ncap/petri/controller.h"
#include "ncap/petri/store.h"

#define NETS_MOST 256

struct net_entry {
    char name[NET_MAX_NAME + 1];
    struct net_controller *controller; /* NULL for a stored net that no longer loads */
    char *breakage;                    /* why not */
    struct stored_net stored;
    bool from_site;
    struct net_entry *next;
};

struct nets {
    struct service service;
    struct host *host;
    char *folder; /* NULL if nothing is stored */
    struct net_entry *entries;
    size_t count;
    struct net_controller *retired; /* each until its last write is done */
    bool closing;
};

struct net_order {
    const char *name;
    const char *file; /* for messages */
    struct ieee1451_bytes pnml;
    enum ieee1451_priority priority;
    bool start;
    bool from_site;
};

enum net_verdict {
    NET_ACCEPTED,
    NET_BAD,
    NET_NO_ROOM, /* the name is another object's, or there are too many */
    NET_OWNED,
    NET_NOT_STORED
};

/* Sets host->nets. `state` is the state folder, or NULL. */
struct nets *nets_open(struct host *host, const char *state);

/*
 * Brings back the stored nets. Call it after adding the service that stops all blocks as the host
 * closes, so that that is not stored as somebody's wish.
 */
bool nets_restore(struct nets *nets, struct failure *failure);

/* After host_close(). Takes NULL. */
void nets_free(struct nets *nets);

struct net_entry *nets_find(const struct nets *nets, const char *name);

/* Installs or replaces. Unless it is accepted, all stays as it was. */
enum net_verdict nets_install(struct nets *nets, const struct net_order *order,
                              struct failure *failure);

bool nets_remove(struct nets *nets, struct net_entry *entry, struct failure *failure);

#endif
