#ifndef LIB1451_TEDS_LENGTH_LIMIT_H
#define LIB1451_TEDS_LENGTH_LIMIT_H

#include <lib1451/teds2.h>

/*
 * The greatest length field that a TEDS can truly have, given how it begins. At 6000 bit/s a
 * false length would otherwise keep the NCAP reading for many minutes.
 */
uint32_t lib1451_teds2_length_limit(enum ieee1451_teds2_kind kind, struct ieee1451_bytes head);

#endif
