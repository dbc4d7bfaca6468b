/*
 * <expect>: the STIM that a site wants on a link. Any other is never attached, so nothing can read
 * or move it. While the right one is missing, the function blocks that have a port on it are held.
 */
#ifndef NCAP_SITE_EXPECT_H
#define NCAP_SITE_EXPECT_H

#include "ncap/site/stim.h"

void expect_read(struct site *site, struct site_stim *stim, const struct xml_element *element);

/* hold.c: keeps the blocks that have a port on some station inactive, and starts them afterwards.
 */

struct hold;

/* The host frees it. */
struct hold *hold_open(struct host *host);

void hold_set(struct hold *hold, const struct station *station, bool is_missing);

#endif
