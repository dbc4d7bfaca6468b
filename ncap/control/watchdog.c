/* The supervised end of a heartbeat: `alone` is 1 while nobody has written `beat` for too long. */
#include "ncap/control/controller.h"

#include "ncap/api/api.h"
#include "ncap/journal/journal.h"
#include "support/clock.h"

#include <stdlib.h>

#define DEFAULT_TIMEOUT_NS (5 * SECOND_NS)
#define LOOKS_PER_TIMEOUT 50

struct watchdog {
    struct ieee1451_function_block function;
    struct site_part part;
    struct block_settings settings;
    struct host *host;
    struct ieee1451_parameter beat;
    struct ieee1451_parameter alone;
    uint64_t timeout_ns;
    uint64_t beats;
    uint64_t heard_ns;
};

static const struct ieee1451_class watchdog_class = {
    .name = "Watchdog",
    .id = "1.1.1.2.5",
    .parent = &ieee1451_function_block_class,
};

static void step(struct ieee1451_function_block *function, uint64_t now_ns)
{
    struct watchdog *self = (struct watchdog *)function;

    if (self->beat.held.sequence != self->beats) {
        self->beats = self->beat.held.sequence;
        self->heard_ns = now_ns;
    }
    bool is_alone = now_ns - self->heard_ns >= self->timeout_ns;
    if (is_alone != (self->alone.held.values[0] != 0)) {
        ieee1451_parameter_set(&self->alone, is_alone);
        journal_log(self->host, self->settings.name, "the heartbeat is %s",
                    is_alone ? "missing" : "back");
    }
}

static void begin(struct ieee1451_function_block *function)
{
    struct watchdog *self = (struct watchdog *)function;

    self->heard_ns = self->host->ncap.now_ns;
    ieee1451_parameter_set(&self->alone, 0);
}

static void end(struct ieee1451_function_block *function)
{
    ieee1451_parameter_forget(&((struct watchdog *)function)->alone);
}

static bool start(struct site_part *part, struct host *host, struct failure *failure)
{
    struct watchdog *self = CONTAINER_OF(part, struct watchdog, part);
    struct ieee1451_object *block = &self->function.block.object;

    self->host = host;
    block_register(&self->function, &self->settings, host, &watchdog_class, step);
    self->function.start = begin;
    self->function.stop = end;
    ieee1451_parameter_init(&self->beat, block, "beat", NULL);
    self->beat.object.type = &heartbeat_class;
    self->beat.writable = true;
    ieee1451_parameter_init(&self->alone, block, "alone", NULL);
    return block_launch(&self->function, &self->settings, failure);
}

static void release(struct site_part *part)
{
    free(CONTAINER_OF(part, struct watchdog, part));
}

void site_read_watchdog(struct site *site, const struct xml_element *element)
{
    if (!xml_allow(element, "name! timeout", "")) {
        return;
    }
    struct watchdog *self = allocate(1, sizeof *self);

    self->part = (struct site_part){start, release};
    site_add(site, &self->part);
    self->timeout_ns = DEFAULT_TIMEOUT_NS;
    site_duration(element, "timeout", &self->timeout_ns);
    block_settings_read(&self->settings, element,
                        self->timeout_ns / LOOKS_PER_TIMEOUT + MILLISECOND_NS);
}
