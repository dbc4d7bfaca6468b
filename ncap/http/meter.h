/* Counts samples, faults, drops and connections for /metrics. */
#ifndef NCAP_HTTP_METER_H
#define NCAP_HTTP_METER_H

#include "ncap/http/connection.h"

/* Adds a service to the front's host, which closes it. It counts for the links there are now. */
void meter_add(const struct front *front);

#endif
