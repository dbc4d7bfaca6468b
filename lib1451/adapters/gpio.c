/* Pins on the kernel's GPIO character device, through its v2 ioctls. */
#include "clock.h"
#include "gpio_lines.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* A wait spins for this long, and then sleeps between looks for a share of the time waited. */
#define EAGER_NS 500000
#define SLEEP_SHARE 8
#define LONGEST_SLEEP_NS 1000000

#define NOT_WAITING 0

struct gpio_pins {
    struct ieee1451_master master;
    struct ieee1451_pins pins;
    struct ieee1451_link_ops link_ops;
    const struct ieee1451_link_ops *master_ops;
    struct gpio_lines lines;
    int request; /* -1 while the lines are not held */
    uint8_t driven;
    bool pulled;      /* NSDET rose, and the master has not seen it high */
    bool interrupted; /* NINT fell since the last sense() */
    uint64_t wait_start_ns;
};

static struct gpio_pins *gpio_of(struct ieee1451_pins *pins)
{
    return (void *)((char *)pins - offsetof(struct gpio_pins, pins));
}

static void release(struct gpio_pins *self)
{
    if (self->request >= 0) {
        close(self->request);
        self->request = -1;
    }
}

static void report_problem(struct gpio_pins *self)
{
    self->pins.error = IEEE1451_ERROR_LINK;
    self->pins.detail = self->lines.problem;
}

static bool control(struct gpio_pins *self, unsigned long command,
                    struct gpio_v2_line_values *values)
{
    if (self->request >= 0 && ioctl(self->request, command, values) != 0) {
        snprintf(self->lines.problem, sizeof self->lines.problem, "lost %s: %s", self->lines.chip,
                 strerror(errno));
        release(self);
        report_problem(self);
    }
    return self->request >= 0;
}

/* Only NSDET is watched for rising edges, and only NINT for falling ones. */
static void take_events(struct gpio_pins *self)
{
    struct gpio_v2_line_event event;

    while (read(self->request, &event, sizeof event) == (ssize_t)sizeof event) {
        self->pulled = self->pulled || event.id == GPIO_V2_LINE_EVENT_RISING_EDGE;
        self->interrupted = self->interrupted || event.id == GPIO_V2_LINE_EVENT_FALLING_EDGE;
    }
}

static void begin(struct ieee1451_pins *pins)
{
    struct gpio_pins *self = gpio_of(pins);

    if (self->request < 0) {
        self->request = lib1451_gpio_request(&self->lines);
        self->driven = IEEE1451_NCAP_AT_REST;
    }
    if (self->request < 0) {
        report_problem(self);
        return;
    }
    take_events(self);
}

/* An unwired NINT reads as high, and an unwired NSDET as low. */
static uint8_t look(struct gpio_pins *self)
{
    struct gpio_v2_line_values values = {.mask =
                                             lib1451_gpio_bits(&self->lines, IEEE1451_STIM_LINES)};

    if (!control(self, GPIO_V2_LINE_GET_VALUES_IOCTL, &values)) {
        return IEEE1451_STIM_LINES;
    }
    uint8_t levels = lib1451_gpio_levels(&self->lines, values.bits);
    if (lib1451_gpio_bits(&self->lines, IEEE1451_NINT) == 0) {
        levels |= IEEE1451_NINT;
    }
    if (self->pulled) {
        levels |= IEEE1451_NSDET;
        self->pulled = false;
    }
    return levels;
}

static uint8_t drive(struct ieee1451_pins *pins, uint8_t levels, uint32_t hold_ns)
{
    struct gpio_pins *self = gpio_of(pins);
    struct gpio_v2_line_values values = {
        .bits = lib1451_gpio_bits(&self->lines, levels),
        .mask = lib1451_gpio_bits(&self->lines, levels ^ self->driven),
    };

    self->wait_start_ns = NOT_WAITING;
    self->driven = levels;
    if (values.mask != 0 && !control(self, GPIO_V2_LINE_SET_VALUES_IOCTL, &values)) {
        return IEEE1451_STIM_LINES;
    }
    if (hold_ns > 0) {
        lib1451_pause_until(lib1451_monotonic_ns() + hold_ns);
    }
    return look(self);
}

static uint8_t wait_for_change(struct ieee1451_pins *pins, uint8_t levels, uint8_t seen,
                               uint32_t most_ns)
{
    struct gpio_pins *self = gpio_of(pins);
    uint64_t at_ns = lib1451_monotonic_ns();

    (void)levels;
    (void)seen;
    if (self->wait_start_ns == NOT_WAITING) {
        self->wait_start_ns = at_ns;
    }
    uint64_t waited_ns = at_ns - self->wait_start_ns;
    if (waited_ns >= EAGER_NS && self->request >= 0) {
        uint64_t sleep_ns = waited_ns / SLEEP_SHARE;
        sleep_ns = sleep_ns < LONGEST_SLEEP_NS ? sleep_ns : LONGEST_SLEEP_NS;
        lib1451_pause_until(at_ns + (sleep_ns < most_ns ? sleep_ns : most_ns));
        take_events(self);
    }
    return look(self);
}

static uint64_t now_ns(struct ieee1451_pins *pins)
{
    (void)pins;
    return lib1451_monotonic_ns();
}

static void close_gpio(struct ieee1451_pins *pins)
{
    release(gpio_of(pins));
    free(gpio_of(pins));
}

static enum ieee1451_error sense(struct ieee1451_link *link, bool *service_request,
                                 struct ieee1451_link_fault *fault)
{
    struct gpio_pins *self = (struct gpio_pins *)link;
    enum ieee1451_error error = self->master_ops->sense(link, service_request, fault);

    *service_request = error == IEEE1451_OK && (*service_request || self->interrupted);
    self->interrupted = false;
    return error;
}

static bool copy_name(char *place, size_t room, const char *name)
{
    errno = name[0] == '\0' ? EINVAL : ENAMETOOLONG;
    return name[0] != '\0' && snprintf(place, room, "%s", name) < (int)room;
}

static bool copy_wiring(struct gpio_lines *wiring, const char *chip, const char *const *lines)
{
    bool copied = copy_name(wiring->chip, sizeof wiring->chip, chip);

    for (unsigned i = 0; copied && i < IEEE1451_LINE_COUNT; i++) {
        bool optional = (1U << i & (IEEE1451_NINT | IEEE1451_NSDET)) != 0;
        if (lines[i] != NULL || !optional) {
            copied = copy_name(wiring->names[i], sizeof wiring->names[i], lines[i] ? lines[i] : "");
        }
    }
    return copied;
}

struct ieee1451_master *ieee1451_gpio_open(const char *chip,
                                           const char *const lines[IEEE1451_LINE_COUNT])
{
    static const struct ieee1451_pins_ops ops = {
        .drive = drive,
        .now_ns = now_ns,
        .wait = wait_for_change,
        .begin = begin,
        .close = close_gpio,
    };
    struct gpio_lines wiring = {0};
    struct gpio_pins *self = copy_wiring(&wiring, chip, lines) ? malloc(sizeof *self) : NULL;

    if (self == NULL) {
        return NULL;
    }
    *self = (struct gpio_pins){.pins.ops = &ops, .lines = wiring, .request = -1};
    ieee1451_master_init(&self->master, &self->pins);
    self->master_ops = self->master.link.ops;
    self->link_ops = *self->master_ops;
    self->link_ops.sense = sense;
    self->master.link.ops = &self->link_ops;
    return &self->master;
}
