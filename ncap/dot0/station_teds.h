#ifndef NCAP_DOT0_STATION_TEDS_H
#define NCAP_DOT0_STATION_TEDS_H

#include "ncap/host/host.h"
#include "teds/dot0/convert.h"

/* The TEDS of a station's attached STIM, as dot0_convert() gives them. Damaged ones are left out.
 */
bool station_teds(const struct station *station, enum ieee1451_teds0_edition edition,
                  const uint8_t *uuid, struct dot0_set *set, struct failure *failure);

#endif
