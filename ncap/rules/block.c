/* A <rules> as a function block. */
#include "ncap/rules/rules.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* News brings a scan forward; but outputs that feed inputs must not take up the loop or a link. */
#define SCANS_PER_PERIOD 16

static const struct ieee1451_class rules_class = {
    .name = "Rules",
    .id = "1.1.1.2.4",
    .parent = &ieee1451_function_block_class,
};

static void find_port_problem(const struct rules *rules, struct buffer *out)
{
    const struct symbols *inputs = &rules->symbols[SYMBOL_INPUT];
    const struct symbols *outputs = &rules->symbols[SYMBOL_OUTPUT];

    for (size_t i = 0; i < inputs->count && out->size == 0; i++) {
        const struct input *input = (struct input *)inputs->items[i];
        if (isnan(input->operand.value)) {
            buffer_printf(out, "%s %s", port_tag(&input->symbol),
                          ieee1451_input_parameter(&input->port) ? "has no value" : "is not there");
        }
    }
    for (size_t i = 0; i < outputs->count && out->size == 0; i++) {
        const struct output *output = (struct output *)outputs->items[i];
        if (ieee1451_output_parameter(&output->port) == NULL) {
            buffer_printf(out, "%s is not there", port_tag(&output->symbol));
        } else if (output->port.error != IEEE1451_OK) {
            buffer_printf(out, "%s: %s", port_tag(&output->symbol),
                          ieee1451_error_text(output->port.error));
        }
    }
}

static void update_problem(struct rules *rules)
{
    struct buffer problem = {0};

    if (rules->stoppage.size > 0 || rules->mistake.size > 0) {
        buffer_add_text(&problem,
                        rules->stoppage.size > 0 ? rules->stoppage.data : rules->mistake.data);
    }
    find_port_problem(rules, &problem);
    block_set_problem(&rules->function, &rules->problem, problem);
}

static void step(struct ieee1451_function_block *function, uint64_t now_ns)
{
    struct rules *rules = (struct rules *)function;

    if (rules->period_end_ns != function->due_ns) {
        rules->period_end_ns = function->due_ns;
        rules->scans = 0;
    }
    if (rules->scans < SCANS_PER_PERIOD) {
        rules->scans++;
        rules_scan(rules, now_ns);
        update_problem(rules);
    }
}

/* What clients may write is theirs, and stays. */
static void drop_state(struct ieee1451_function_block *function)
{
    struct rules *rules = (struct rules *)function;
    const struct symbols *symbols = rules->symbols;

    buffer_free(&rules->stoppage);
    for (size_t i = 0; i < rules->formula_count; i++) {
        expression_reset(rules->formulas[i].expression);
    }
    for (size_t i = 0; i < symbols[SYMBOL_VARIABLE].count; i++) {
        struct variable *variable = (struct variable *)symbols[SYMBOL_VARIABLE].items[i];
        if (!variable->writable) {
            ieee1451_parameter_set(&variable->parameter, variable->initial.value.si);
        }
    }
    for (size_t i = 0; i < symbols[SYMBOL_VALUE].count; i++) {
        ieee1451_parameter_forget(&((struct computed *)symbols[SYMBOL_VALUE].items[i])->parameter);
    }
    for (size_t i = 0; i < symbols[SYMBOL_OUTPUT].count; i++) {
        ((struct output *)symbols[SYMBOL_OUTPUT].items[i])->setter = NULL;
    }
    for (size_t i = 0; i < symbols[SYMBOL_RULE].count; i++) {
        struct rule *rule = (struct rule *)symbols[SYMBOL_RULE].items[i];
        rule->holds = false;
        rule->stopped = false;
    }
}

static void register_variable(struct rules *rules, struct variable *variable)
{
    struct ieee1451_parameter *parameter = &variable->parameter;

    ieee1451_parameter_init(parameter, &rules->function.block.object, variable->symbol.name,
                            &variable->operand.units);
    parameter->writable = variable->writable;
    parameter->least = variable->least;
    parameter->greatest = variable->greatest;
    ieee1451_parameter_set(parameter, variable->initial.value.si);
}

static void register_symbol(struct rules *rules, struct symbol *symbol)
{
    struct ieee1451_function_block *function = &rules->function;

    if (symbol->kind == SYMBOL_VARIABLE) {
        register_variable(rules, (struct variable *)symbol);
    } else if (symbol->kind == SYMBOL_VALUE) {
        ieee1451_parameter_init(&((struct computed *)symbol)->parameter, &function->block.object,
                                symbol->name, NULL);
    } else if (symbol->kind == SYMBOL_INPUT) {
        ieee1451_input_init(&((struct input *)symbol)->port, function, symbol->name,
                            port_tag(symbol), function->period_ns);
    } else if (symbol->kind == SYMBOL_OUTPUT) {
        ieee1451_output_init(&((struct output *)symbol)->port, function, symbol->name,
                             port_tag(symbol));
    }
}

bool rules_start(struct site_part *part, struct host *host, struct failure *failure)
{
    struct rules *rules = CONTAINER_OF(part, struct rules, part);

    rules->host = host;
    block_register(&rules->function, &rules->settings, host, &rules_class, step);
    rules->function.stop = drop_state;
    for (size_t kind = 0; kind < SYMBOL_KINDS; kind++) {
        for (size_t i = 0; i < rules->symbols[kind].count; i++) {
            register_symbol(rules, rules->symbols[kind].items[i]);
        }
    }
    return block_launch(&rules->function, &rules->settings, failure);
}

void rules_free(struct site_part *part)
{
    struct rules *rules = CONTAINER_OF(part, struct rules, part);

    for (size_t i = 0; i < rules->formula_count; i++) {
        expression_free(rules->formulas[i].expression);
    }
    free(rules->formulas);
    symbols_free(rules);
    buffer_free(&rules->mistake);
    buffer_free(&rules->stoppage);
    buffer_free(&rules->problem);
    free(rules);
}
