#include "ncap/dot0/station_teds.h"

bool station_teds(const struct station *station, enum ieee1451_teds0_edition edition,
                  const uint8_t *uuid, struct dot0_set *set, struct failure *failure)
{
    struct teds_set sound = {0};

    for (const struct ieee1451_driver_teds *at = station->block.driver.teds; at; at = at->next) {
        if (at->bytes.size > 0 &&
            (at->error == IEEE1451_OK || at->address == IEEE1451_ADDRESS_TEDS)) {
            teds_set_put(&sound, at->address, at->channel, at->bytes);
        }
    }
    bool done = dot0_convert(&sound, edition, uuid, set, failure);
    teds_set_free(&sound);
    return done;
}
