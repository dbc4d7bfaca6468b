/* Tells the kind of a TEDS from its bytes. */
#ifndef TEDS_SET_RECOGNISE_H
#define TEDS_SET_RECOGNISE_H

#include <lib1451/teds2.h>

/* Whether the bytes can be decoded as that kind, be the checksum right or wrong. */
bool teds_fits(enum ieee1451_teds2_kind kind, struct ieee1451_bytes teds);

/* False for the end-user and extension TEDS too, as any content suits them. */
bool teds_recognise(struct ieee1451_bytes teds, enum ieee1451_teds2_kind *kind);

#endif
