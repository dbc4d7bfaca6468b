/* The site file's <rules>. */
#ifndef NCAP_RULES_ELEMENT_H
#define NCAP_RULES_ELEMENT_H

#include "ncap/site/site.h"

void site_read_rules(struct site *site, const struct xml_element *element);

#endif
