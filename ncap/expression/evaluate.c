/* An expression's value, and its operands'. */
#include "ncap/expression/node.h"

#include "support/number.h"
#include "teds/show/familiar.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In kelvins: finer digits are the rounding of the two temperatures. */
#define DIFFERENCE_RESOLUTION 0.001

bool operand_read(struct operand *operand, const struct ieee1451_parameter *parameter)
{
    operand->value = (double)NAN;
    operand->good = false;
    /* A proxy learns its unit only from its first sample. */
    if (parameter == NULL || (parameter->channel == NULL && !parameter->has_value)) {
        return false;
    }
    const struct ieee1451_sample *held = &parameter->held;
    if (parameter->has_value && held->count > 0 && held->quality != IEEE1451_QUALITY_BAD) {
        operand->value = held->values[held->count - 1];
        operand->good = held->quality == IEEE1451_QUALITY_GOOD;
    }
    if (operand->has_units && operand->source_id == parameter->object.id &&
        memcmp(&operand->units, &parameter->units, sizeof operand->units) == 0) {
        return false;
    }
    operand->has_units = true;
    operand->units = parameter->units;
    operand->source_id = parameter->object.id;
    return true;
}

void operand_format(struct buffer *out, const struct operand *operand)
{
    static const struct ieee1451_units none = {.kind = IEEE1451_UNITS_DIGITAL};
    double value = operand->value;

    if (isnan(value)) {
        buffer_add_text(out, "unknown");
        return;
    }
    struct familiar_unit unit =
        familiar_unit_for(operand->has_units ? &operand->units : &none, value, value);
    if (unit.offset != 0 && operand->sense == SENSE_DIFFERENCE) {
        familiar_quantity(out, &(struct familiar_unit){"K", 1, 0}, value, DIFFERENCE_RESOLUTION);
    } else if (unit.symbol[0] == '\0' && value == trunc(value)) {
        number_add_rounded(out, value, 17);
    } else {
        familiar_quantity(out, &unit, value, 0);
    }
}

static void apply(struct node *node, const struct node *nodes, uint64_t now_ns)
{
    struct evaluation evaluation = {
        .first_is_good = nodes[node->arguments[0]].result.good,
        .count = node->argument_count,
        .now_ns = now_ns,
        .memory = &node->memory,
    };
    bool all_known = true;
    bool all_good = true;

    for (size_t i = 0; i < node->argument_count; i++) {
        const struct operand *argument = &nodes[node->arguments[i]].result;
        evaluation.values[i] = argument->value;
        all_known = all_known && !isnan(argument->value);
        all_good = all_good && argument->good;
    }
    double value = (double)NAN;
    if (all_known || node->operation->takes_unknown) {
        value = node->operation->apply(&evaluation);
    }
    node->result.value = isfinite(value) ? value : (double)NAN;
    node->result.good = all_good;
}

double expression_evaluate(struct expression *expression, uint64_t now_ns)
{
    struct node *end = expression->nodes + expression->count;

    if (expression->misfit) {
        end[-1].result.value = (double)NAN;
        return (double)NAN;
    }
    for (struct node *node = expression->nodes; node < end; node++) {
        if (node->operation != NULL) {
            apply(node, expression->nodes, now_ns);
        } else if (node->source != NULL) {
            node->result.value = node->source->value;
            node->result.good = node->source->good;
        } else {
            node->result.value = node->number;
        }
    }
    return end[-1].result.value;
}

const struct operand *expression_result(const struct expression *expression)
{
    return &expression->nodes[expression->count - 1].result;
}

bool expression_sides(const struct expression *expression, struct operand *left,
                      const char **relation, struct operand *right)
{
    const struct node *top = &expression->nodes[expression->count - 1];

    if (top->operation == NULL || top->operation->result != RESULT_PLAIN ||
        strcmp(top->operation->arguments, "mm") != 0) {
        return false;
    }
    *left = expression->nodes[top->arguments[0]].result;
    *relation = top->operation->name;
    *right = expression->nodes[top->arguments[1]].result;
    return true;
}

void expression_reset(struct expression *expression)
{
    for (size_t i = 0; i < expression->count; i++) {
        recollection_clear(&expression->nodes[i].memory);
    }
}

void expression_free(struct expression *expression)
{
    if (expression != NULL) {
        expression_reset(expression);
        free(expression->nodes);
        free(expression);
    }
}
