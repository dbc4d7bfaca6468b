/* PID control, in the parallel form. */
#include "ncap/control/controller.h"

#include <math.h>

enum gain {
    PROPORTIONAL,
    INTEGRAL,
    DERIVATIVE,
    GAINS
};

static const char *const gain_names[GAINS] = {"kp", "ki", "kd"};

struct pid {
    struct controller controller;
    struct ieee1451_parameter gains[GAINS];
    double first_gains[GAINS];
    double least;
    double greatest;
    double integral; /* in the output's unit, so that a new ki causes no jump */
    double last_value;
    uint64_t last_ns;
    uint64_t last_sequence;
    bool has_history;
};

static const struct ieee1451_class pid_class = {
    .name = "PIDControl",
    .id = "1.1.1.2.2",
    .parent = &ieee1451_function_block_class,
};

static double clamp(const struct pid *self, double drive)
{
    return fmin(fmax(drive, self->least), self->greatest);
}

static double compute(struct pid *self, double value, double seconds)
{
    double error = self->controller.setpoint.values[0] - value;
    /* Of the measurement, not the error, so that a new setpoint gives no kick. */
    double slope = seconds > 0 ? (value - self->last_value) / seconds : 0;
    double direct =
        self->gains[PROPORTIONAL].values[0] * error - self->gains[DERIVATIVE].values[0] * slope;
    double growth = self->gains[INTEGRAL].values[0] * error * seconds;

    /* The integral grows no further than to where the output saturates. */
    double room = clamp(self, direct + self->integral + growth) - (direct + self->integral);
    if (room * growth > 0) {
        self->integral += fabs(room) < fabs(growth) ? room : growth;
    }
    return clamp(self, direct + self->integral);
}

static void step(struct ieee1451_function_block *function, uint64_t now_ns)
{
    struct pid *self = (struct pid *)function;
    double value = 0;

    if (!controller_sense(&self->controller, &value)) {
        self->has_history = false;
        return;
    }
    /* Once a period, on a fresh sample if one comes: others may be sampling the input faster. */
    uint64_t sequence = ieee1451_input_parameter(&self->controller.input)->held.sequence;
    uint64_t passed_ns = now_ns - self->last_ns;
    uint64_t needed_ns = function->period_ns * (sequence != self->last_sequence ? 3 : 6) / 4;
    if (self->has_history && passed_ns < needed_ns) {
        return;
    }
    /* Time spent paused is not integrated. */
    bool continuous = self->has_history && passed_ns <= 4 * function->period_ns;
    double drive = compute(self, value, continuous ? (double)passed_ns / 1e9 : 0);
    self->has_history = true;
    self->last_value = value;
    self->last_ns = now_ns;
    self->last_sequence = sequence;
    ieee1451_output_set(&self->controller.output, drive);
}

static void forget(struct ieee1451_function_block *function)
{
    struct pid *self = (struct pid *)function;

    self->integral = clamp(self, 0);
    self->has_history = false;
}

static bool start(struct site_part *part, struct host *host, struct failure *failure)
{
    struct controller *controller = CONTAINER_OF(part, struct controller, part);
    struct pid *self = (struct pid *)controller;

    controller_register(controller, host, &pid_class, step);
    controller->function.start = forget;
    for (size_t i = 0; i < GAINS; i++) {
        controller_add_setting(controller, &self->gains[i], gain_names[i], NULL,
                               self->first_gains[i]);
    }
    return block_launch(&controller->function, &controller->settings, failure);
}

void site_read_pid(struct site *site, const struct xml_element *element)
{
    if (!xml_allow(element, CONTROLLER_ATTRIBUTES " kp! ki kd min! max!", "")) {
        return;
    }
    struct pid *self = allocate(1, sizeof *self);
    self->controller.part.start = start;
    controller_read(&self->controller, site, element);
    for (size_t i = 0; i < GAINS; i++) {
        xml_number(element, gain_names[i], &self->first_gains[i]);
    }
    self->least = controller_read_drive(&self->controller, "min");
    self->greatest = controller_read_drive(&self->controller, "max");
    if (self->least >= self->greatest) {
        xml_refuse(element, "min", "min must be below max");
    }
}
