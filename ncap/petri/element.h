/* A site's <net>. */
#ifndef NCAP_PETRI_ELEMENT_H
#define NCAP_PETRI_ELEMENT_H

#include "ncap/site/site.h"

void site_read_net(struct site *site, const struct xml_element *element);

#endif
