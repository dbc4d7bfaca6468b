/* The site file's <peer>. */
#ifndef NCAP_PEER_ELEMENT_H
#define NCAP_PEER_ELEMENT_H

#include "ncap/site/site.h"

void site_read_peer(struct site *site, const struct xml_element *element);

#endif
