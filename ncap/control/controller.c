#include "ncap/control/controller.h"

#include "support/clock.h"

#include <math.h>
#include <stdlib.h>

#define DEFAULT_PERIOD_NS (100 * MILLISECOND_NS)

static struct measure read_measure(const struct xml_element *element, const char *name,
                                   bool is_difference)
{
    const char *text = xml_text(element, name);
    struct measure measure = {.si = (double)NAN};
    struct failure failure;

    if (text != NULL && !measure_parse(text, is_difference, &measure, &failure)) {
        xml_refuse(element, name, "%s: %s", name, failure.message);
    }
    return measure;
}

double controller_read_difference(const struct controller *controller, const char *name)
{
    struct measure measure = read_measure(controller->element, name, true);

    if (!measure_fits(&measure, &controller->first_setpoint.units)) {
        xml_refuse(controller->element, name, "%s must measure what the setpoint does", name);
    }
    return measure.si;
}

double controller_read_drive(struct controller *controller, const char *name)
{
    struct measure measure = read_measure(controller->element, name, false);

    if (measure.has_unit && !measure_fits(&controller->drive, &measure.units)) {
        xml_refuse(controller->element, name, "%s must measure what the output's other values do",
                   name);
    } else if (measure.has_unit) {
        controller->drive = measure;
    }
    return measure.si;
}

static void free_controller(struct site_part *part)
{
    free(CONTAINER_OF(part, struct controller, part));
}

void controller_read(struct controller *controller, struct site *site,
                     const struct xml_element *element)
{
    controller->element = element;
    controller->part.free = free_controller;
    site_add(site, &controller->part);
    block_settings_read(&controller->settings, element, DEFAULT_PERIOD_NS);
    controller->first_setpoint = read_measure(element, "setpoint", false);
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
                           &controller->first_setpoint.units, controller->first_setpoint.si);
}

static const char *output_problem(const struct controller *controller)
{
    const struct ieee1451_parameter *output = ieee1451_output_parameter(&controller->output);

    if (output == NULL) {
        return "its output is not there";
    }
    /* A proxy learns its unit only from its first sample. */
    bool unit_known = output->channel != NULL || output->has_value;
    if (unit_known && !measure_fits(&controller->drive, &output->units)) {
        return "its output does not measure what the site file gives it";
    }
    return NULL;
}

static const char *input_problem(const struct controller *controller, double *value)
{
    const struct ieee1451_parameter *input = ieee1451_input_parameter(&controller->input);

    if (input == NULL) {
        return "its input is not there";
    }
    if (!ieee1451_input_get(&controller->input, value)) {
        return "its input has no value";
    }
    if (!measure_fits(&controller->first_setpoint, &input->units)) {
        return "its input does not measure what the setpoint does";
    }
    return NULL;
}

bool controller_sense(struct controller *controller, double *value)
{
    struct ieee1451_function_block *function = &controller->function;
    const struct ieee1451_parameter *input = ieee1451_input_parameter(&controller->input);
    enum ieee1451_error error = controller->output.error;

    function->problem = output_problem(controller);
    /* An actuator of another kind must not get the safe value either, when the block stops. */
    bool misfit = function->problem != NULL && ieee1451_output_parameter(&controller->output);
    controller->output.safe = misfit ? (double)NAN : controller->safe;
    if (function->problem != NULL) {
        return false;
    }
    function->problem = input_problem(controller, value);
    if (function->problem != NULL) {
        ieee1451_output_set_safe(&controller->output);
        return false;
    }
    controller->setpoint.units = input->units;
    if (error != IEEE1451_OK) {
        function->problem = ieee1451_error_text(error);
    }
    return true;
}
