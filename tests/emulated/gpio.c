/*
 * A GPIO chip behind the kernel's v2 ioctls, with a STIM's pins: socket wired to its lines.
 *
 *   GPIO_CHIP    the file that stands for the character device
 *   GPIO_PINS    the socket
 *   GPIO_WIRING  the offsets of DCLK, DIN, DOUT, NIOE, NTRIG, NACK, NINT and NSDET
 *   GPIO_BUSY    an offset that the driver "spi0" holds
 *   GPIO_LOG     gets a line for each thing that the kernel or the wiring would not forgive
 *
 * Line N is named GPION. Removing the file removes the chip. A byte written to the FIFO
 * GPIO_GLITCH pulses the lines in it, between two looks of the NCAP.
 */
#include "tests/emulated/pins_client.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    LINE_COUNT = 28,
    WIRES = 8,
    NCAP_WIRES = 0x1B,
    AT_REST = 0x19
};

static struct pins_client client = {.socket = -1};
static struct gpio_v2_line_request granted;
static ino_t request_inode;
static int event_writer = -1;
static uint8_t driven = AT_REST;
static uint8_t seen = 0xFF;

static void complain(const char *what, unsigned offset)
{
    const char *path = getenv("GPIO_LOG");
    FILE *log = path != NULL ? fopen(path, "ae") : NULL;

    if (log != NULL) {
        fprintf(log, "line %u: %s\n", offset, what);
        fclose(log);
    }
}

static int refuse(int error)
{
    errno = error;
    return -1;
}

/* The bit of the wire on a line, or 0. */
static uint8_t wire_on(unsigned offset)
{
    char *text = getenv("GPIO_WIRING");

    for (unsigned wire = 0; text != NULL && wire < WIRES; wire++) {
        if (strtol(text, &text, 10) == (long)offset) {
            return (uint8_t)(1U << wire);
        }
    }
    return 0;
}

static bool is_busy(unsigned offset)
{
    const char *busy = getenv("GPIO_BUSY");

    return busy != NULL && strtoul(busy, NULL, 10) == offset;
}

/* The first attribute of that kind for the line wins, as in the kernel. */
static const struct gpio_v2_line_attribute *attribute_of(unsigned index, uint32_t kind)
{
    for (unsigned i = 0; i < granted.config.num_attrs; i++) {
        const struct gpio_v2_line_config_attribute *entry = &granted.config.attrs[i];
        if (entry->attr.id == kind && (entry->mask >> index & 1) != 0) {
            return &entry->attr;
        }
    }
    return NULL;
}

static uint64_t flags_of(unsigned index)
{
    const struct gpio_v2_line_attribute *flags = attribute_of(index, GPIO_V2_LINE_ATTR_ID_FLAGS);

    return flags != NULL ? flags->flags : granted.config.flags;
}

static void see(uint8_t levels)
{
    for (unsigned i = 0; i < granted.num_lines; i++) {
        uint8_t wire = wire_on(granted.offsets[i]);
        bool high = (levels & wire) != 0;
        uint64_t edge = high ? GPIO_V2_LINE_FLAG_EDGE_RISING : GPIO_V2_LINE_FLAG_EDGE_FALLING;
        struct gpio_v2_line_event event = {
            .id = high ? GPIO_V2_LINE_EVENT_RISING_EDGE : GPIO_V2_LINE_EVENT_FALLING_EDGE,
            .offset = granted.offsets[i],
        };
        if (((levels ^ seen) & wire) != 0 && (flags_of(i) & edge) != 0 &&
            write(event_writer, &event, sizeof event) < 0) {
            complain("its edge events were never read", event.offset);
        }
    }
    seen = levels;
}

static void exchange(void)
{
    static int glitches = -1;
    const char *path = getenv("GPIO_GLITCH");
    uint8_t levels = driven;
    uint8_t pulsed = 0;

    client.path = getenv("GPIO_PINS");
    pins_exchange(&client, &levels, 1);
    if (glitches < 0 && path != NULL) {
        glitches = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    }
    if (glitches >= 0 && read(glitches, &pulsed, 1) == 1) {
        see(levels ^ pulsed);
    }
    see(levels);
}

static bool flags_are_valid(uint64_t flags)
{
    const uint64_t edges = GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING;
    bool input = (flags & GPIO_V2_LINE_FLAG_INPUT) != 0;
    bool output = (flags & GPIO_V2_LINE_FLAG_OUTPUT) != 0;

    return !(input && output) && (input || (flags & edges) == 0) &&
           (input || output || (flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP) == 0);
}

static void inspect_line(unsigned index)
{
    const struct gpio_v2_line_attribute *first =
        attribute_of(index, GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES);
    unsigned offset = granted.offsets[index];
    uint8_t wire = wire_on(offset);
    bool output = (flags_of(index) & GPIO_V2_LINE_FLAG_OUTPUT) != 0;
    bool starts_high = first != NULL && (first->values >> index & 1) != 0;

    if (output && (wire & ~NCAP_WIRES) != 0) {
        complain("an output fights the STIM's", offset);
    }
    if (output && (wire & AT_REST) != 0 && !starts_high) {
        complain("it starts low, which the STIM takes for an edge", offset);
    }
    if (!output && (flags_of(index) & GPIO_V2_LINE_FLAG_BIAS_PULL_UP) == 0) {
        complain("an input floats without a STIM", offset);
    }
}

static int request_lines(struct gpio_v2_line_request *request)
{
    struct stat status;
    int ends[2];

    granted = *request;
    for (unsigned i = 0; i < granted.num_lines; i++) {
        if (granted.offsets[i] >= LINE_COUNT || !flags_are_valid(flags_of(i))) {
            return refuse(EINVAL);
        }
        if (is_busy(granted.offsets[i])) {
            return refuse(EBUSY);
        }
        inspect_line(i);
    }
    if (pipe2(ends, O_CLOEXEC) != 0 || fstat(ends[0], &status) != 0) {
        return -1;
    }
    if (event_writer >= 0) {
        close(event_writer);
    }
    event_writer = -1;
    driven = AT_REST;
    seen = driven;
    client.path = getenv("GPIO_PINS");
    pins_exchange(&client, &seen, 1);
    event_writer = ends[1];
    fcntl(event_writer, F_SETFL, O_NONBLOCK);
    request_inode = status.st_ino;
    request->fd = ends[0];
    return 0;
}

static int chip_ioctl(unsigned long command, void *argument)
{
    if (command == GPIO_GET_CHIPINFO_IOCTL) {
        *(struct gpiochip_info *)argument =
            (struct gpiochip_info){"gpiochip0", "stand-in", LINE_COUNT};
        return 0;
    }
    if (command == GPIO_V2_GET_LINEINFO_IOCTL) {
        struct gpio_v2_line_info *line = argument;
        if (line->offset >= LINE_COUNT) {
            return refuse(EINVAL);
        }
        snprintf(line->name, sizeof line->name, "GPIO%u", line->offset);
        snprintf(line->consumer, sizeof line->consumer, "%s", is_busy(line->offset) ? "spi0" : "");
        line->flags = is_busy(line->offset) ? GPIO_V2_LINE_FLAG_USED : 0;
        return 0;
    }
    return command == GPIO_V2_GET_LINE_IOCTL ? request_lines(argument) : refuse(EINVAL);
}

static int set_values(const struct gpio_v2_line_values *values)
{
    for (unsigned i = 0; i < granted.num_lines; i++) {
        uint8_t wire = wire_on(granted.offsets[i]);
        if ((values->mask >> i & 1) == 0) {
            continue;
        }
        if ((flags_of(i) & GPIO_V2_LINE_FLAG_OUTPUT) == 0) {
            return refuse(EPERM);
        }
        driven = (uint8_t)((values->bits >> i & 1) != 0 ? driven | wire : driven & ~wire);
    }
    exchange();
    return 0;
}

static int get_values(struct gpio_v2_line_values *values)
{
    exchange();
    uint8_t levels = (uint8_t)((driven & NCAP_WIRES) | (seen & ~NCAP_WIRES));
    values->bits = 0;
    for (unsigned i = 0; i < granted.num_lines; i++) {
        uint8_t wire = wire_on(granted.offsets[i]);
        values->bits |= (uint64_t)(wire == 0 || (levels & wire) != 0) << i;
    }
    values->bits &= values->mask;
    return 0;
}

int ioctl(int fd, unsigned long request, ...)
{
    const char *path = getenv("GPIO_CHIP");
    struct stat given = {0};
    struct stat chip = {0};
    va_list arguments;

    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    bool exists = path != NULL && stat(path, &chip) == 0;
    if (fstat(fd, &given) == 0 && exists && given.st_ino == chip.st_ino &&
        given.st_dev == chip.st_dev) {
        return chip_ioctl(request, argument);
    }
    if (S_ISFIFO(given.st_mode) && given.st_ino == request_inode) {
        struct gpio_v2_line_values *values = argument;
        if (!exists || values->mask == 0) {
            return refuse(exists ? EINVAL : ENODEV);
        }
        return request == GPIO_V2_LINE_SET_VALUES_IOCTL ? set_values(values) : get_values(values);
    }
    int (*real)(int, unsigned long, ...) = NULL;
    *(void **)&real = dlsym(RTLD_NEXT, "ioctl");
    return real(fd, request, argument);
}
