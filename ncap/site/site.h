/* What an NCAP is to do, as read from a site file. ncap/assembly loads and starts one. */
#ifndef NCAP_SITE_SITE_H
#define NCAP_SITE_SITE_H

#include "ncap/history/history.h"
#include "ncap/http/server.h"
#include "ncap/mqtt/binding.h"
#include "teds/xml/reader.h"

/* What one element of the file stands for. Embed it. */
struct site_part {
    /* Called in the order of the file, unless an earlier part has failed. */
    bool (*start)(struct site_part *part, struct host *host, struct failure *failure);
    /* Called after host_close(), whether or not the part was started. */
    void (*free)(struct site_part *part);
    struct site_part *next;
};

/* A <peer> or <plc>: whom the site calls. A test may change that before the site starts. */
struct dial {
    const char *name;
    bool is_modbus;
    struct listen_address address;
    struct carrier *carrier; /* for a peer, in place of the address; or NULL */
    const struct ieee1451_parameter *connected;
    struct dial *next;
};

struct site {
    const char *name;               /* or NULL */
    const char *notice;             /* for whoever looks at the site, or NULL */
    struct history_options history; /* none is kept while its folder is NULL */
    uint64_t timeout_ns;            /* for all links, whatever the file says; or 0 */
    const char *trace;              /* a VCD file for the only link, or NULL */
    const char *needs_state;        /* why it cannot run without a state folder, or NULL */
    size_t log_entries;             /* 0 for the default */
    bool is_under_test;             /* it keeps no history, and joins no broker */
    size_t link_count;
    struct server_options server; /* for whoever serves the site */
    bool has_address;
    struct binding_options mqtt; /* no broker is joined while its url is NULL */

    struct xml_element *root; /* open until site_free(), so parts may point to its text */
    const char *path;
    char *folder;
    struct site_part *parts;
    struct site_stim *stims;
    struct dial *dials;
    struct site_modbus *modbus; /* or NULL */
    struct hold *hold;          /* NULL unless a STIM is expected */
    struct nets *nets;
    struct host *host;
    struct service service;
    bool ran; /* the host has taken a turn */
    char **paths;
    size_t path_count;
};

void site_init(struct site *site);

/* Adds a link without a name or settings, after those so far. `address` is not copied. */
void site_add_link(struct site *site, const char *address);

#endif
