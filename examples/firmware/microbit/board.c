/* The pins of a micro:bit V1. Numbers are the chip's; comments give the edge connector's. */
#include "board.h"

#include "nrf51.h"

#define TII_LINES 8U
#define SENSOR_SO 11U /* P7 */

/* In the order of enum ieee1451_line. */
static const uint8_t tii_pins[TII_LINES] = {
    23, /* DCLK: P13 */
    21, /* DIN: P15 */
    22, /* DOUT: P14 */
    16, /* NIOE: P16 */
    18, /* NTRIG: P8 */
    20, /* NACK: P12 */
    1,  /* NINT: P2 */
    2,  /* NSDET: P1 */
};

static const uint8_t output_pins[] = {
    [BOARD_FAN] = 3,         /* P0 */
    [BOARD_SENSOR_CS] = 10,  /* P9 */
    [BOARD_SENSOR_SCK] = 12, /* P6 */
};

static void set_pin(unsigned pin, bool high)
{
    if (high) {
        GPIO_OUTSET = 1U << pin;
    } else {
        GPIO_OUTCLR = 1U << pin;
    }
}

static void make_output(unsigned pin, bool high)
{
    set_pin(pin, high);
    GPIO_PIN_CNF(pin) = GPIO_OUTPUT;
}

void board_init_tii(uint8_t driven, uint8_t levels)
{
    board_write_tii(levels);
    for (unsigned line = 0; line < TII_LINES; line++) {
        bool ours = (driven >> line & 1) != 0;

        GPIO_PIN_CNF(tii_pins[line]) = ours ? GPIO_OUTPUT : GPIO_INPUT_PULLED_UP;
    }
}

uint8_t board_read_tii(void)
{
    uint32_t port = GPIO_IN;
    uint32_t levels = 0;

#pragma GCC unroll 8
    for (unsigned line = 0; line < TII_LINES; line++) {
        levels |= (port >> tii_pins[line] & 1U) << line;
    }
    return (uint8_t)levels;
}

/* A level written to an input has no effect. */
void board_write_tii(uint8_t levels)
{
    uint32_t all = 0;
    uint32_t high = 0;

#pragma GCC unroll 8
    for (unsigned line = 0; line < TII_LINES; line++) {
        all |= 1U << tii_pins[line];
        high |= ((uint32_t)levels >> line & 1U) << tii_pins[line];
    }
    GPIO_OUTSET = high;
    GPIO_OUTCLR = all & ~high;
}

void board_init_transducers(void)
{
    make_output(output_pins[BOARD_FAN], false);
    make_output(output_pins[BOARD_SENSOR_CS], true);
    make_output(output_pins[BOARD_SENSOR_SCK], false);
    GPIO_PIN_CNF(SENSOR_SO) = GPIO_INPUT_PULLED_UP;
}

void board_set(enum board_output output, bool high)
{
    set_pin(output_pins[output], high);
}

bool board_sensor_so(void)
{
    return (GPIO_IN >> SENSOR_SO & 1U) != 0;
}

/* To the serial port of the USB connector. */
void board_print(const char *text)
{
    if (UART_ENABLE != UART_ENABLED) {
        make_output(GPIO_USB_SERIAL_TX, true);
        UART_PSELTXD = GPIO_USB_SERIAL_TX;
        UART_BAUDRATE = UART_115200_BAUD;
        UART_ENABLE = UART_ENABLED;
        UART_STARTTX = 1;
    }
    for (; *text != '\0'; text++) {
        if (*text == '\n') {
            nrf51_uart_send('\r');
        }
        nrf51_uart_send((uint8_t)*text);
    }
}
