/* Records the eight lines of any pin-level link in a VCD file. */
#ifndef NCAP_LINK_TRACE_H
#define NCAP_LINK_TRACE_H

#include "support/failure.h"

#include <lib1451/pins.h>

/*
 * Records until the master's link is closed. Once the file cannot be written, each batch and each
 * sense() fails before it touches the wire; if none came to say so, closing calls cli_failed().
 */
bool trace_attach(struct ieee1451_master *master, const char *path, struct failure *failure);

#endif
