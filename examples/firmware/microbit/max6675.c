#include "max6675.h"

#include "board.h"
#include "clock.h"

#define CONVERSION_US 230000U /* 220 ms, and room for the error of the nRF51's RC oscillator */
#define FRAME_BITS 16
#define ALWAYS_ZERO 0x8002U
#define THERMOCOUPLE_OPEN 0x0004U
#define TEMPERATURE_SHIFT 3

static uint32_t started_us;

/* The chip converts while CS is high. At 16 MHz, a call outlasts the 100 ns that a pulse needs. */
void max6675_start(void)
{
    board_set(BOARD_SENSOR_CS, false);
    board_set(BOARD_SENSOR_CS, true);
    started_us = clock_us();
}

bool max6675_is_done(void)
{
    return clock_us() - started_us >= CONVERSION_US;
}

bool max6675_read(uint16_t *quarters)
{
    unsigned frame = 0;

    board_set(BOARD_SENSOR_CS, false);
    for (int bit = 0; bit < FRAME_BITS; bit++) {
        board_set(BOARD_SENSOR_SCK, true);
        frame = frame << 1 | board_sensor_so();
        board_set(BOARD_SENSOR_SCK, false);
    }
    board_set(BOARD_SENSOR_CS, true);
    *quarters = (uint16_t)(frame >> TEMPERATURE_SHIFT);
    return (frame & (ALWAYS_ZERO | THERMOCOUPLE_OPEN)) == 0;
}
