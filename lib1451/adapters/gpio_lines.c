#include "gpio_lines.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define INPUT_FLAGS (GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP)

/* Sets the problem, and is false. */
#define refuse(lines, ...) (snprintf((lines)->problem, sizeof(lines)->problem, __VA_ARGS__), false)

uint64_t lib1451_gpio_bits(const struct gpio_lines *lines, uint8_t levels)
{
    uint64_t bits = 0;

    for (uint32_t i = 0; i < lines->count; i++) {
        bits |= (uint64_t)((levels & lines->wires[i]) != 0) << i;
    }
    return bits;
}

uint8_t lib1451_gpio_levels(const struct gpio_lines *lines, uint64_t bits)
{
    uint8_t levels = 0;

    for (uint32_t i = 0; i < lines->count; i++) {
        if ((bits >> i & 1) != 0) {
            levels |= lines->wires[i];
        }
    }
    return levels;
}

static bool ask_about(struct gpio_lines *lines, int chip, uint32_t offset,
                      struct gpio_v2_line_info *line)
{
    *line = (struct gpio_v2_line_info){.offset = offset};
    return ioctl(chip, GPIO_V2_GET_LINEINFO_IOCTL, line) == 0 ||
           refuse(lines, "%s: %s; Linux 5.10 or later is needed", lines->chip, strerror(errno));
}

static bool find_line(struct gpio_lines *lines, int chip, uint32_t chip_size, const char *name,
                      struct gpio_v2_line_info *found)
{
    struct gpio_v2_line_info line;
    unsigned matches = 0;

    if (name[strspn(name, "0123456789")] == '\0') {
        unsigned long offset = strtoul(name, NULL, 10);
        return offset < chip_size ? ask_about(lines, chip, (uint32_t)offset, found)
                                  : refuse(lines, "%s has no line %s; it has %u, from 0",
                                           lines->chip, name, chip_size);
    }
    for (uint32_t offset = 0; offset < chip_size; offset++) {
        if (!ask_about(lines, chip, offset, &line)) {
            return false;
        }
        if (strncmp(line.name, name, sizeof line.name) == 0) {
            *found = line;
            matches++;
        }
    }
    return matches == 1 || refuse(lines, "%s has %s line named %s; gpioinfo lists them",
                                  lines->chip, matches == 0 ? "no" : "more than one", name);
}

static bool add_line(struct gpio_lines *lines, const struct gpio_v2_line_info *line, uint8_t wire)
{
    if ((line->flags & GPIO_V2_LINE_FLAG_USED) != 0) {
        return refuse(lines, "line %u of %s is in use by %.31s; free it, or wire another",
                      line->offset, lines->chip, line->consumer[0] ? line->consumer : "the kernel");
    }
    for (uint32_t i = 0; i < lines->count; i++) {
        if (lines->offsets[i] == line->offset) {
            return refuse(lines, "line %u of %s is given twice", line->offset, lines->chip);
        }
    }
    lines->offsets[lines->count] = line->offset;
    lines->wires[lines->count++] = wire;
    return true;
}

static bool find_lines(struct gpio_lines *lines, int chip)
{
    struct gpiochip_info information = {0};

    if (ioctl(chip, GPIO_GET_CHIPINFO_IOCTL, &information) != 0) {
        return refuse(lines, "%s is not a GPIO chip: %s", lines->chip, strerror(errno));
    }
    lines->count = 0;
    for (unsigned i = 0; i < IEEE1451_LINE_COUNT; i++) {
        struct gpio_v2_line_info line = {0};
        if (lines->names[i][0] != '\0' &&
            (!find_line(lines, chip, information.lines, lines->names[i], &line) ||
             !add_line(lines, &line, (uint8_t)(1U << i)))) {
            return false;
        }
    }
    return true;
}

static void add_flags(struct gpio_v2_line_config *config, uint64_t mask, uint64_t flags)
{
    if (mask != 0) {
        config->attrs[config->num_attrs++] = (struct gpio_v2_line_config_attribute){
            .attr = {.id = GPIO_V2_LINE_ATTR_ID_FLAGS, .flags = flags},
            .mask = mask,
        };
    }
}

/* The outputs start at rest, so that the STIM sees no edge. */
static int request_lines(const struct gpio_lines *lines, int chip, bool with_edges)
{
    uint64_t outputs = lib1451_gpio_bits(lines, IEEE1451_NCAP_LINES);
    struct gpio_v2_line_request request = {
        .consumer = "lib1451",
        .config = {.flags = INPUT_FLAGS, .num_attrs = 1},
        .num_lines = lines->count,
    };

    memcpy(request.offsets, lines->offsets, sizeof lines->offsets);
    request.config.attrs[0] = (struct gpio_v2_line_config_attribute){
        .attr = {.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES,
                 .values = lib1451_gpio_bits(lines, IEEE1451_NCAP_AT_REST)},
        .mask = outputs,
    };
    add_flags(&request.config, outputs, GPIO_V2_LINE_FLAG_OUTPUT);
    if (with_edges) {
        add_flags(&request.config, lib1451_gpio_bits(lines, IEEE1451_NINT),
                  INPUT_FLAGS | GPIO_V2_LINE_FLAG_EDGE_FALLING);
        add_flags(&request.config, lib1451_gpio_bits(lines, IEEE1451_NSDET),
                  INPUT_FLAGS | GPIO_V2_LINE_FLAG_EDGE_RISING);
    }
    return ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request) == 0 ? request.fd : -1;
}

static bool take_lines(struct gpio_lines *lines, int chip, int *descriptor)
{
    *descriptor = request_lines(lines, chip, true);
    /* A port expander may have no interrupts. Its levels can still be polled. */
    if (*descriptor < 0 && (errno == ENXIO || errno == ENODEV)) {
        *descriptor = request_lines(lines, chip, false);
    }
    if (*descriptor < 0) {
        return refuse(lines, "%s refuses the lines: %s", lines->chip, strerror(errno));
    }
    fcntl(*descriptor, F_SETFL, O_NONBLOCK);
    return true;
}

int lib1451_gpio_request(struct gpio_lines *lines)
{
    int chip = open(lines->chip, O_RDWR | O_CLOEXEC);
    int descriptor = -1;

    if (chip < 0) {
        snprintf(lines->problem, sizeof lines->problem, "cannot open %s: %s%s", lines->chip,
                 strerror(errno),
                 errno == EACCES ? "; join the group that owns it, often gpio" : "");
        return -1;
    }
    bool taken = find_lines(lines, chip) && take_lines(lines, chip, &descriptor);
    close(chip);
    return taken ? descriptor : -1;
}
