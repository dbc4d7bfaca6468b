/* The way back from 1451.0, for the TEDS that a 1451.2 STIM lets be written. */
#ifndef TEDS_DOT0_REVERT_H
#define TEDS_DOT0_REVERT_H

#include "support/buffer.h"

/* The 1451.2 address of the TEDS that dot0_convert() makes this kind from; 0 if there is none. */
uint8_t dot0_source_address(unsigned access_code);

/* Adds a Calibration or End-user TEDS in its 1451.2 form. It refuses what that cannot hold. */
bool dot0_revert(struct ieee1451_bytes bytes, unsigned access_code, struct buffer *out,
                 struct failure *failure);

#endif
