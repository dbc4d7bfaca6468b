/* Opens a link by its address, such as sim:FILE.xml. */
#ifndef NCAP_LINK_LINKS_H
#define NCAP_LINK_LINKS_H

#include "support/failure.h"

#include <lib1451/link.h>

/* Whether it has a link's form. `other_form` is one more for the message to offer, or NULL. */
bool link_check(const char *address, const char *other_form, struct failure *failure);

/*
 * Fails only for an address that can never work; whether a STIM is there is for sense() to say.
 * `trace` names a VCD file to record the pins in, or is NULL. The link's host is the caller's to
 * set. Close it with ieee1451_link_close().
 */
struct ieee1451_link *link_open(const char *address, const char *trace, struct failure *failure);

#endif
