/* A net as JSON: NetSummary and Net in openapi.json. Each returns a new reference. */
#ifndef NCAP_PETRI_REPORT_H
#define NCAP_PETRI_REPORT_H

#include "ncap/petri/nets.h"

#include <jansson.h>

json_t *net_summary(const struct net_entry *entry);
json_t *net_description(const struct net_entry *entry);

#endif
