/*
 * The pins under QEMU. The TII crosses the UART as the pins: protocol, a byte for each read or
 * write. The sensor's pins lead to a model of a MAX6675, and the fan's to the terminal.
 */
#include "board.h"
#include "clock.h"
#include "nrf51.h"

#include <stdlib.h>

enum semihosting_call {
    SEMIHOSTING_PRINT = 0x04,
    SEMIHOSTING_COMMAND_LINE = 0x15
};

/* The model states its own time, so that it can catch a driver that is too quick. */
#define CONVERSION_US 220000U

static struct {
    uint16_t measured; /* the 16 bits that a conversion gives: QEMU's semihosting argument */
    uint16_t shift;
    uint32_t started_us;
} sensor;

static bool outputs[] = {[BOARD_FAN] = false, [BOARD_SENSOR_CS] = true, [BOARD_SENSOR_SCK] = false};

static void semihost(enum semihosting_call call, const void *argument)
{
    register uint32_t r0 __asm__("r0") = call;
    register const void *r1 __asm__("r1") = argument;

    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

void board_print(const char *text)
{
    semihost(SEMIHOSTING_PRINT, text);
}

void board_init_tii(uint8_t driven, uint8_t levels)
{
    (void)driven;
    (void)levels;
    UART_ENABLE = UART_ENABLED;
    UART_INTENSET = UART_INTERRUPT_RXDRDY;
    UART_STARTRX = 1;
    UART_STARTTX = 1;
    NVIC_ISER = UART_IRQ;
}

/* The interrupt is masked, but it still ends the sleep. */
uint8_t board_read_tii(void)
{
    for (NVIC_ICPR = UART_IRQ; UART_RXDRDY == 0; NVIC_ICPR = UART_IRQ) {
        __asm__ volatile("wfi");
    }
    UART_RXDRDY = 0;
    return (uint8_t)UART_RXD;
}

void board_write_tii(uint8_t levels)
{
    nrf51_uart_send(levels);
}

void board_init_transducers(void)
{
    char text[8] = "";
    struct {
        char *text;
        size_t size;
    } request = {text, sizeof text};

    semihost(SEMIHOSTING_COMMAND_LINE, &request);
    /* Without an argument there is no sensor, and the pull-up gives ones. */
    sensor.measured = text[0] == '\0' ? UINT16_MAX : (uint16_t)strtoul(text, NULL, 10);
    board_print("fan off\n");
}

static void select_sensor(void)
{
    bool finished = clock_us() - sensor.started_us >= CONVERSION_US;

    /* A stale result is 0 here, and not the last, so that it shows at a constant temperature. */
    sensor.shift = finished ? sensor.measured : 0;
}

void board_set(enum board_output output, bool high)
{
    if (outputs[output] == high) {
        return;
    }
    outputs[output] = high;
    if (output == BOARD_FAN) {
        board_print(high ? "fan on\n" : "fan off\n");
    } else if (output == BOARD_SENSOR_CS && high) {
        sensor.started_us = clock_us();
    } else if (output == BOARD_SENSOR_CS) {
        select_sensor();
    } else if (!high) {
        sensor.shift = (uint16_t)(sensor.shift << 1);
    }
}

bool board_sensor_so(void)
{
    return outputs[BOARD_SENSOR_CS] || (sensor.shift & 0x8000U) != 0;
}
