/* What a scan reads before it starts, and writes and publishes once it has settled. */
#include "ncap/rules/rules.h"

#include "ncap/journal/journal.h"
#include "support/clock.h"

#include <math.h>
#include <string.h>

/* A write that failed is made again no sooner, or a dead actuator would take up its link. */
#define RETRY_NS SECOND_NS

/* So that a beat fits a Modbus register. */
#define BEAT_VALUES 65536

static void check_safe_value(struct rules *rules, struct output *output)
{
    struct failure failure;

    output->port.safe = output->safe.text != NULL ? output->safe.value.si : (double)NAN;
    if (!block_output_takes(&output->port, &output->safe, &failure)) {
        output->port.safe = (double)NAN;
        buffer_truncate(&rules->mistake, 0);
        buffer_printf(&rules->mistake, "the safe value of %s: %s", port_tag(&output->symbol),
                      failure.message);
    }
}

/* The formulas are in the file's order, so a value's units are known before they are used. */
static void check_units(struct rules *rules)
{
    const struct symbols *outputs = &rules->symbols[SYMBOL_OUTPUT];
    struct buffer before = rules->mistake;
    struct failure failure;

    rules->is_checked = true;
    rules->mistake = (struct buffer){0};
    for (size_t i = 0; i < rules->formula_count; i++) {
        const struct formula *formula = &rules->formulas[i];
        if (!expression_check(formula->expression, formula->target, &failure) &&
            rules->mistake.size == 0) {
            formula_name(&rules->mistake, formula->element);
            buffer_printf(&rules->mistake, " on line %ld: %s", formula->element->line,
                          failure.message);
        }
    }
    for (size_t i = 0; i < outputs->count; i++) {
        check_safe_value(rules, (struct output *)outputs->items[i]);
    }
    if (rules->mistake.size > 0 && strcmp(rules->mistake.data, buffer_text(&before)) != 0) {
        journal_alarm(rules->host, rules->settings.name, "%s", rules->mistake.data);
    }
    buffer_free(&before);
}

void ports_read(struct rules *rules)
{
    const struct symbols *inputs = &rules->symbols[SYMBOL_INPUT];
    const struct symbols *outputs = &rules->symbols[SYMBOL_OUTPUT];
    const struct symbols *variables = &rules->symbols[SYMBOL_VARIABLE];
    bool news = !rules->is_checked;

    for (size_t i = 0; i < inputs->count; i++) {
        struct input *input = (struct input *)inputs->items[i];
        news |= operand_read(&input->operand, ieee1451_input_parameter(&input->port));
    }
    for (size_t i = 0; i < outputs->count; i++) {
        struct output *output = (struct output *)outputs->items[i];
        news |= operand_read(&output->target, ieee1451_output_parameter(&output->port));
    }
    for (size_t i = 0; i < variables->count; i++) {
        struct variable *variable = (struct variable *)variables->items[i];
        variable->operand.value = variable->parameter.held.values[0];
    }
    if (news) {
        check_units(rules);
    }
}

/* Only a change is published. */
static void publish(const struct rules *rules, struct ieee1451_parameter *parameter,
                    const struct operand *operand)
{
    const struct ieee1451_sample sample = {
        .values = &operand->value,
        .count = 1,
        .time_ns = rules->host->ncap.time_ns,
        .sequence = parameter->held.sequence + 1,
        .quality = operand->good ? IEEE1451_QUALITY_GOOD : IEEE1451_QUALITY_UNCERTAIN,
    };

    if (isnan(operand->value)) {
        ieee1451_parameter_forget(parameter);
    } else if (!parameter->has_value || parameter->held.values[0] != operand->value ||
               parameter->held.quality != sample.quality) {
        parameter->units = operand->has_units ? operand->units : parameter->units;
        ieee1451_parameter_hold(parameter, &sample);
    }
}

static double wanted_value(const struct output *output, uint64_t now_ns)
{
    if (output->expression != NULL) {
        return expression_evaluate(output->expression, now_ns);
    }
    if (output->beat_ns > 0) {
        return (double)(now_ns / output->beat_ns % BEAT_VALUES);
    }
    /* The rule may have fired before the output's units were known. */
    return expression_fits(output->setter) ? output->set_value : (double)NAN;
}

static void drive(struct output *output, uint64_t now_ns)
{
    if (output->expression == NULL && output->beat_ns == 0 && output->setter == NULL) {
        return;
    }
    double wanted = wanted_value(output, now_ns);
    bool is_same = wanted == output->offered || (isnan(wanted) && isnan(output->offered));
    bool has_failed =
        output->port.error != IEEE1451_OK && output->port.error != IEEE1451_ERROR_NOT_FOUND;
    if (has_failed && is_same && now_ns < output->retry_ns) {
        return;
    }
    output->offered = wanted;
    output->retry_ns = now_ns + RETRY_NS;
    if (isnan(wanted)) {
        ieee1451_output_set_safe(&output->port);
    } else {
        ieee1451_output_set(&output->port, wanted);
    }
}

void ports_write(struct rules *rules, uint64_t now_ns)
{
    const struct symbols *variables = &rules->symbols[SYMBOL_VARIABLE];
    const struct symbols *values = &rules->symbols[SYMBOL_VALUE];
    const struct symbols *outputs = &rules->symbols[SYMBOL_OUTPUT];

    for (size_t i = 0; i < variables->count; i++) {
        struct variable *variable = (struct variable *)variables->items[i];
        publish(rules, &variable->parameter, &variable->operand);
    }
    for (size_t i = 0; i < values->count; i++) {
        struct computed *value = (struct computed *)values->items[i];
        publish(rules, &value->parameter, expression_result(value->expression));
    }
    for (size_t i = 0; i < outputs->count; i++) {
        drive((struct output *)outputs->items[i], now_ns);
    }
}
