/* A MAX6675 thermocouple converter on three GPIO pins. */
#ifndef MICROBIT_MAX6675_H
#define MICROBIT_MAX6675_H

#include <stdbool.h>
#include <stdint.h>

/* Starts a conversion, dropping any that is under way. */
void max6675_start(void);

bool max6675_is_done(void);

/* In quarters of a degree Celsius. False if the thermocouple or the converter is missing. */
bool max6675_read(uint16_t *quarters);

#endif
