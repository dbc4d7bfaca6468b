/* The pin functions: board.c on a micro:bit, qemu.c under QEMU. Nothing else differs. */
#ifndef MICROBIT_BOARD_H
#define MICROBIT_BOARD_H

#include <stdbool.h>
#include <stdint.h>

/* The TII, as bits of enum ieee1451_line. Reads and writes must take turns. */
void board_init_tii(uint8_t driven, uint8_t levels);
uint8_t board_read_tii(void);
void board_write_tii(uint8_t levels);

/* The thermostat's own pins. The fan starts off, and the sensor deselected. */
enum board_output {
    BOARD_FAN,
    BOARD_SENSOR_CS,
    BOARD_SENSOR_SCK
};

void board_init_transducers(void);
void board_set(enum board_output output, bool high);
bool board_sensor_so(void);

void board_print(const char *text);

#endif
