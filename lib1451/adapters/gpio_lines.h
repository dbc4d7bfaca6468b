/* Asks the kernel for the TII's lines, and says in words why it will not give them. */
#ifndef LIB1451_ADAPTERS_GPIO_LINES_H
#define LIB1451_ADAPTERS_GPIO_LINES_H

#include <lib1451/adapters.h>

#include <linux/gpio.h>

struct gpio_lines {
    char chip[128];
    char names[IEEE1451_LINE_COUNT][GPIO_MAX_NAME_SIZE]; /* "" for unwired */

    /* Set by lib1451_gpio_request(). */
    uint32_t offsets[IEEE1451_LINE_COUNT];
    uint8_t wires[IEEE1451_LINE_COUNT]; /* the ieee1451_line at each place in the request */
    uint32_t count;
    char problem[256];
};

/* The request's descriptor, which does not block; or -1, with `problem` set. */
int lib1451_gpio_request(struct gpio_lines *lines);

/* From bits of enum ieee1451_line to bits of the request, and back. */
uint64_t lib1451_gpio_bits(const struct gpio_lines *lines, uint8_t levels);
uint8_t lib1451_gpio_levels(const struct gpio_lines *lines, uint64_t bits);

#endif
