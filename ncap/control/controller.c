#include "ncap/control/controller.h"

#include "support/clock.h"

#include <math.h>
#include <stdlib.h>

#define DEFAULT_PERIOD_NS (100 * MILLISECOND_NS)

double controller_read_difference(const struct controller *controller, const char *name)
{
    const struct measure *setpoint = &controller->first_setpoint.value;
    struct measure measure = {.si = (double)NAN};
    struct failure failure;

    if (!measure_parse(xml_text(controller->element, name), true, &measure, &failure)) {
        xml_refuse(controller->element, name, "%s: %s", name, failure.message);
    } else if (measure.has_unit != setpoint->has_unit ||
               !measure_fits(&measure, &setpoint->units)) {
        xml_refuse(controller->element, name, "%s must have a unit that fits the setpoint's", name);
    }
    return measure.si;
}

double controller_read_drive(struct controller *controller, const char *name)
{
    struct drive drive = {.name = name};

    if (!site_quantity(controller->element, name, &drive.quantity)) {
        return (double)NAN;
    }
    const struct measure *measure = &drive.quantity.value;
    for (size_t i = 0; i < controller->drive_count && measure->has_unit; i++) {
        if (!measure_fits(&controller->drives[i].quantity.value, &measure->units)) {
            xml_refuse(controller->element, name, "%s must measure what %s does", name,
                       controller->drives[i].name);
            break;
        }
    }
    controller->drives[controller->drive_count++] = drive;
    return measure->si;
}

static void free_controller(struct site_part *part)
{
    struct controller *controller = CONTAINER_OF(part, struct controller, part);

    buffer_free(&controller->problem);
    free(controller);
}

void controller_read(struct controller *controller, struct site *site,
                     const struct xml_element *element)
{
    controller->element = element;
    controller->part.free = free_controller;
    site_add(site, &controller->part);
    block_settings_read(&controller->settings, element, DEFAULT_PERIOD_NS);
    site_quantity(element, "setpoint", &controller->first_setpoint);
    controller->safe = controller_read_drive(controller, "safe");
}

void controller_add_setting(struct controller *controller, struct ieee1451_parameter *parameter,
                            const char *name, const struct ieee1451_units *units, double value)
{
    ieee1451_parameter_init(parameter, &controller->function.block.object, name, units);
    parameter->writable = true;
    ieee1451_parameter_set(parameter, value);
}

void controller_register(struct controller *controller, struct host *host,
                         const struct ieee1451_class *type,
                         void (*step)(struct ieee1451_function_block *, uint64_t))
{
    struct ieee1451_function_block *function = &controller->function;
    const struct xml_element *element = controller->element;

    block_register(function, &controller->settings, host, type, step);
    ieee1451_input_init(&controller->input, function, "input", xml_text(element, "input"),
                        function->period_ns);
    ieee1451_output_init(&controller->output, function, "output", xml_text(element, "output"));
    controller->output.safe = controller->safe;
    controller_add_setting(controller, &controller->setpoint, "setpoint",
                           &controller->first_setpoint.value.units,
                           controller->first_setpoint.value.si);
}

/* Each of these returns false after saying in `problem` what is wrong. */
static bool check_output(struct controller *controller, struct buffer *problem)
{
    struct ieee1451_output *output = &controller->output;
    const char *tag = output->port.subscriber.tag;
    struct failure failure;

    output->safe = controller->safe;
    if (ieee1451_output_parameter(output) == NULL) {
        buffer_printf(problem, "%s is not there", tag);
        return false;
    }
    for (size_t i = 0; i < controller->drive_count; i++) {
        const struct drive *drive = &controller->drives[i];
        if (!block_output_takes(output, &drive->quantity, &failure)) {
            buffer_printf(problem, "%s for %s: %s", drive->name, tag, failure.message);
            /* The safe value is the first. One that does not fit must never be written. */
            output->safe = i == 0 ? (double)NAN : output->safe;
            return false;
        }
    }
    return true;
}

static bool read_input(struct controller *controller, double *value, struct buffer *problem)
{
    const struct ieee1451_parameter *input = ieee1451_input_parameter(&controller->input);
    const char *tag = controller->input.port.subscriber.tag;
    struct failure failure;

    if (!ieee1451_input_get(&controller->input, value)) {
        buffer_printf(problem, "%s %s", tag, input != NULL ? "has no value" : "is not there");
        return false;
    }
    if (!site_quantity_fits(&controller->first_setpoint, &input->units, &failure)) {
        buffer_printf(problem, "setpoint for %s: %s", tag, failure.message);
        return false;
    }
    controller->setpoint.units = input->units;
    return true;
}

bool controller_sense(struct controller *controller, double *value)
{
    struct ieee1451_output *output = &controller->output;
    struct buffer problem = {0};
    bool works = check_output(controller, &problem) && read_input(controller, value, &problem);

    if (!works && ieee1451_output_parameter(output) != NULL) {
        ieee1451_output_set_safe(output);
    } else if (works && output->error != IEEE1451_OK) {
        buffer_printf(&problem, "%s: %s", output->port.subscriber.tag,
                      ieee1451_error_text(output->error));
    }
    block_set_problem(&controller->function, &controller->problem, problem);
    return works;
}
