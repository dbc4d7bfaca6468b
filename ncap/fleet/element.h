/* The site file's <fleet>, and --fleet. */
#ifndef NCAP_FLEET_ELEMENT_H
#define NCAP_FLEET_ELEMENT_H

#include "ncap/site/site.h"

void site_read_fleet(struct site *site, const struct xml_element *element);

/* Follows the fleet on that broker, as <fleet url="..."/> does. */
bool site_follow(struct site *site, const char *url, struct failure *failure);

#endif
