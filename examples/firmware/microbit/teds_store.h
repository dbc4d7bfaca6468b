/*
 * Written TEDS, in flash. Each writable TEDS has two pages. A new one is gathered in RAM, goes to
 * the page that is not in use, and counts only once that page's last word is written. So whenever
 * power fails, the old TEDS or the new one is there, whole.
 */
#ifndef MICROBIT_TEDS_STORE_H
#define MICROBIT_TEDS_STORE_H

#include <lib1451/stim.h>

/* NULL if the writable TEDS are too many or too large. `config` must outlive the store. */
const struct ieee1451_stim_storage *teds_store_open(const struct ieee1451_stim_config *config);

#endif
