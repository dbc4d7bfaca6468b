#ifndef NCAP_LINK_FTDI_ADDRESS_H
#define NCAP_LINK_FTDI_ADDRESS_H

#include "support/failure.h"

#include <lib1451/link.h>

/* `operand` is [SERIAL][/B][?nsdet=auto|wired|unwired] */
bool ftdi_address_check(const char *operand, struct failure *failure);
struct ieee1451_link *ftdi_address_open(const char *operand, struct failure *failure);

#endif
