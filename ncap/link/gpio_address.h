#ifndef NCAP_LINK_GPIO_ADDRESS_H
#define NCAP_LINK_GPIO_ADDRESS_H

#include "support/failure.h"

#include <lib1451/pins.h>

/* `operand` is CHIP?dclk=11&din=10&... */
bool gpio_address_check(const char *operand, struct failure *failure);
struct ieee1451_master *gpio_address_open(const char *operand, struct failure *failure);

#endif
