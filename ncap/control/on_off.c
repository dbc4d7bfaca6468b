/* On/off control with hysteresis. */
#include "ncap/control/controller.h"

#include <math.h>

/* News brings a step forward; but an output that feeds the input must not take up the loop. */
#define SWITCHES_PER_PERIOD 16

static const char chatter[] =
    "it keeps switching: its output feeds its input, or its hysteresis is too small";

struct on_off {
    struct controller controller;
    struct ieee1451_parameter hysteresis;
    double first_hysteresis;
    double above;
    double below;
    bool decided;
    bool is_above;
    uint64_t period_end_ns;
    unsigned switches; /* in that period */
    bool chatters;
};

static const struct ieee1451_class on_off_class = {
    .name = "OnOffControl",
    .id = "1.1.1.2.1",
    .parent = &ieee1451_function_block_class,
};

static void decide(struct on_off *self, double excess)
{
    uint64_t period_end_ns = self->controller.function.due_ns;

    if (self->period_end_ns != period_end_ns) {
        self->period_end_ns = period_end_ns;
        self->chatters = self->switches == SWITCHES_PER_PERIOD;
        self->switches = 0;
    }
    bool crosses = fabs(excess) > self->hysteresis.values[0] / 2 && (excess > 0) != self->is_above;
    if (!self->decided) {
        self->is_above = excess > 0;
        self->decided = true;
    } else if (crosses && self->switches < SWITCHES_PER_PERIOD) {
        self->is_above = !self->is_above;
        self->switches++;
    } else if (crosses) {
        self->chatters = true;
    }
}

static void step(struct ieee1451_function_block *function, uint64_t now_ns)
{
    struct on_off *self = (struct on_off *)function;
    double value = 0;

    (void)now_ns;
    if (!controller_sense(&self->controller, &value)) {
        self->decided = false;
        return;
    }
    decide(self, value - self->controller.setpoint.values[0]);
    if (self->chatters && function->problem == NULL) {
        function->problem = chatter;
    }
    self->hysteresis.units = self->controller.setpoint.units;
    ieee1451_output_set(&self->controller.output, self->is_above ? self->above : self->below);
}

static void forget(struct ieee1451_function_block *function)
{
    struct on_off *self = (struct on_off *)function;

    self->decided = false;
    self->switches = 0;
    self->chatters = false;
}

static bool start(struct site_part *part, struct host *host, struct failure *failure)
{
    struct controller *controller = CONTAINER_OF(part, struct controller, part);
    struct on_off *self = (struct on_off *)controller;

    controller_register(controller, host, &on_off_class, step);
    controller->function.start = forget;
    controller_add_setting(controller, &self->hysteresis, "hysteresis", &controller->setpoint.units,
                           self->first_hysteresis);
    self->hysteresis.least = 0;
    return block_launch(&controller->function, &controller->settings, failure);
}

void site_read_on_off(struct site *site, const struct xml_element *element)
{
    if (!xml_allow(element, CONTROLLER_ATTRIBUTES " hysteresis! above! below!", "")) {
        return;
    }
    struct on_off *self = allocate(1, sizeof *self);
    self->controller.part.start = start;
    controller_read(&self->controller, site, element);
    self->first_hysteresis = controller_read_difference(&self->controller, "hysteresis");
    self->above = controller_read_drive(&self->controller, "above");
    self->below = controller_read_drive(&self->controller, "below");
    if (self->first_hysteresis < 0) {
        xml_refuse(element, "hysteresis", "hysteresis may not be negative");
    }
}
