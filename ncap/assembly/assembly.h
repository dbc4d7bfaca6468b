/*
 * A whole NCAP, put together from the folders below. Loading a site opens no link and starts no
 * thread. Starting it needs a host, but no server.
 *
 *     site_init, site_load and site_add_link, host_open, site_start, ..., host_close, site_free
 */
#ifndef NCAP_ASSEMBLY_ASSEMBLY_H
#define NCAP_ASSEMBLY_ASSEMBLY_H

#include "ncap/api/route.h"
#include "ncap/site/site.h"

/* For host_open(). */
extern const struct route ncap_routes[];

/* At most once. `path` is not copied. The failure names the file and the line. */
bool site_load(struct site *site, const char *path, struct failure *failure);

bool site_start(struct site *site, struct host *host, struct failure *failure);

void site_free(struct site *site);

#endif
