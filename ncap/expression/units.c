/* Works out each node's units, and refuses what does not fit. */
#include "ncap/expression/node.h"

#include <ctype.h>
#include <string.h>

static const struct operand not_yet_known = {.has_units = false};
static const struct operand plain = {.has_units = true, .units.kind = IEEE1451_UNITS_DIGITAL};
static const struct operand time_span = {.has_units = true, .units.halves[IEEE1451_SECOND] = 2};
static const struct operand kelvin = {.has_units = true, .units.halves[IEEE1451_KELVIN] = 2};

static bool is_logarithm(const struct ieee1451_units *units)
{
    return units->kind == IEEE1451_UNITS_LOG || units->kind == IEEE1451_UNITS_LOG_RATIO;
}

/* Digital data, ratios and arbitrary scales are all just numbers. */
static struct ieee1451_units dimension_of(const struct ieee1451_units *units)
{
    struct ieee1451_units dimension = {.kind = is_logarithm(units) ? units->kind : 0};

    if (units->kind == IEEE1451_UNITS_PRODUCT || units->kind == IEEE1451_UNITS_LOG) {
        memcpy(dimension.halves, units->halves, sizeof dimension.halves);
    }
    return dimension;
}

static bool measure_the_same(const struct operand *first, const struct operand *second)
{
    struct ieee1451_units one = dimension_of(&first->units);
    struct ieee1451_units other = dimension_of(&second->units);

    return memcmp(&one, &other, sizeof one) == 0;
}

static bool is_number(const struct node *node)
{
    return node->operation == NULL && node->source == NULL;
}

static bool is_bare_zero(const struct node *node)
{
    return is_number(node) && node->number == 0 && measure_the_same(&node->result, &plain);
}

/* Zero needs no unit, unless it could be taken for 0 degC. */
static bool fits(const struct node *node, const struct operand *wanted, bool wants_difference)
{
    if (!node->result.has_units || !wanted->has_units || measure_the_same(&node->result, wanted)) {
        return true;
    }
    return is_bare_zero(node) && (wants_difference || !measure_the_same(wanted, &kelvin));
}

static const char *symbol_of(const struct operand *operand, char symbol[IEEE1451_UNITS_SYMBOL_SIZE])
{
    bool named =
        !measure_the_same(operand, &plain) && ieee1451_units_symbol(&operand->units, symbol);

    return named ? symbol : "a bare number";
}

static bool refuse(const char *what, const struct operand *wanted, const struct operand *found,
                   struct failure *failure)
{
    char wanted_symbol[IEEE1451_UNITS_SYMBOL_SIZE];
    char found_symbol[IEEE1451_UNITS_SYMBOL_SIZE];

    return fail(failure, "the units do not fit: %s needs %s, and gets %s", what,
                symbol_of(wanted, wanted_symbol), symbol_of(found, found_symbol));
}

/* Of the arguments that must measure the same, the one that says most about what that is. */
static const struct node *find_model(const struct node *node, const struct node *nodes)
{
    const struct node *model = NULL;

    for (size_t i = 0; i < node->argument_count; i++) {
        const struct node *argument = &nodes[node->arguments[i]];
        if (node->operation->arguments[i] != 'm') {
            continue;
        }
        if (model == NULL || is_bare_zero(model) ||
            (!model->result.has_units && !is_bare_zero(argument))) {
            model = argument;
        }
    }
    return model;
}

/* Among the arguments that must measure the same. */
static size_t count_sense(const struct node *node, const struct node *nodes, enum sense sense)
{
    size_t count = 0;

    for (size_t i = 0; i < node->argument_count; i++) {
        count +=
            node->operation->arguments[i] == 'm' && nodes[node->arguments[i]].result.sense == sense;
    }
    return count;
}

/* A named temperature may be moved by a difference, or have another taken from it. */
static bool misuses_degrees(const struct node *node, const struct node *nodes,
                            const struct node *argument, bool is_arithmetic)
{
    if (!is_arithmetic || is_number(argument)) {
        return true;
    }
    size_t temperatures =
        count_sense(node, nodes, SENSE_DEGREES) + count_sense(node, nodes, SENSE_OPEN);
    return node->operation->result == RESULT_SUM && temperatures > 1;
}

static bool check_argument(const struct node *node, const struct node *nodes, size_t index,
                           struct failure *failure)
{
    const struct operation *operation = node->operation;
    const struct node *argument = &nodes[node->arguments[index]];
    const struct node *model = find_model(node, nodes);
    int letter = tolower((unsigned char)operation->arguments[index]);
    bool is_arithmetic = operation->result != RESULT_PLAIN && operation->result != RESULT_ALIKE;
    bool wants_difference = letter == 'd' || is_arithmetic ||
                            (letter == 'm' && count_sense(node, nodes, SENSE_DIFFERENCE) > 0);
    const struct operand *wanted = &argument->result;

    if (argument->result.sense == SENSE_DEGREES && wants_difference &&
        misuses_degrees(node, nodes, argument, is_arithmetic)) {
        return fail(failure,
                    "'%s' could take the degrees for a temperature or for a difference; "
                    "write a difference in K",
                    operation->name);
    }
    if (letter == 't' || letter == 'p') {
        wanted = letter == 't' ? &time_span : &plain;
    } else if (letter != 'a' && model != NULL) {
        wanted = &model->result;
    }
    if (fits(argument, wanted, wants_difference)) {
        return true;
    }
    struct buffer what = {0};
    buffer_printf(&what, "'%s'", operation->name);
    refuse(what.data, wanted, &argument->result, failure);
    buffer_free(&what);
    return false;
}

static void take_units(struct operand *result, const struct operand *from)
{
    result->has_units = from->has_units;
    result->units = from->units;
}

/* `sign` is 1 to multiply and -1 to divide. */
static bool combine(struct operand *result, const struct operand *first,
                    const struct operand *second, int sign, struct failure *failure)
{
    if (!first->has_units || !second->has_units) {
        take_units(result, &not_yet_known);
        return true;
    }
    if (measure_the_same(second, &plain) || (sign > 0 && measure_the_same(first, &plain))) {
        take_units(result, measure_the_same(first, &plain) ? second : first);
        return true;
    }
    if (is_logarithm(&first->units) || is_logarithm(&second->units)) {
        return fail(failure, "a logarithm can be scaled only by a bare number");
    }
    result->has_units = true;
    result->units = dimension_of(&first->units);
    for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
        int halves = result->units.halves[i] + sign * second->units.halves[i];
        if (halves < INT8_MIN || halves > INT8_MAX) {
            return fail(failure, "a unit's exponent grows too large");
        }
        result->units.halves[i] = (int8_t)halves;
    }
    return true;
}

static bool derive_units(struct node *node, const struct node *nodes, struct failure *failure)
{
    const struct node *first = &nodes[node->arguments[0]];
    const struct node *second = &nodes[node->arguments[1]];

    switch (node->operation->result) {
    case RESULT_PLAIN:
        take_units(&node->result, &plain);
        return true;
    case RESULT_PRODUCT:
        return combine(&node->result, &first->result, &second->result, 1, failure);
    case RESULT_QUOTIENT:
        return combine(&node->result, &first->result, &second->result, -1, failure);
    case RESULT_RATE:
        return combine(&node->result, &first->result, &time_span, -1, failure);
    default:
        take_units(&node->result, &find_model(node, nodes)->result);
        return true;
    }
}

/* Of a sum, or of a choice among the arguments. */
static enum sense shared_sense(const struct node *node, const struct node *nodes)
{
    if (count_sense(node, nodes, SENSE_DEGREES) > 0) {
        return SENSE_DEGREES;
    }
    if (count_sense(node, nodes, SENSE_OPEN) > 0) {
        return SENSE_OPEN;
    }
    return count_sense(node, nodes, SENSE_DIFFERENCE) > 0 ? SENSE_DIFFERENCE : SENSE_AMOUNT;
}

static bool may_be_temperature(const struct operand *operand)
{
    bool is_open = operand->sense == SENSE_OPEN || operand->sense == SENSE_DEGREES;

    return is_open && measure_the_same(operand, &kelvin);
}

static enum sense product_sense(const struct operand *product, const struct operand *first,
                                const struct operand *second)
{
    bool is_kelvin = measure_the_same(product, &kelvin);

    if (product->has_units && !is_kelvin) {
        return SENSE_OPEN;
    }
    if (is_kelvin && (first->sense == SENSE_DIFFERENCE || second->sense == SENSE_DIFFERENCE)) {
        return SENSE_DIFFERENCE;
    }
    return may_be_temperature(first) || may_be_temperature(second) ? SENSE_OPEN : SENSE_AMOUNT;
}

static enum sense derive_sense(const struct node *node, const struct node *nodes)
{
    const struct operand *first = &nodes[node->arguments[0]].result;
    const struct operand *second = &nodes[node->arguments[1]].result;
    bool moves = second->sense == SENSE_AMOUNT || second->sense == SENSE_DIFFERENCE;

    switch (node->operation->result) {
    case RESULT_PLAIN:
    case RESULT_RATE:
        return SENSE_OPEN;
    case RESULT_PRODUCT:
    case RESULT_QUOTIENT:
        return product_sense(&node->result, first, second);
    case RESULT_DIFFERENCE:
        return moves ? first->sense : SENSE_DIFFERENCE;
    default:
        return shared_sense(node, nodes);
    }
}

static bool check_node(struct node *node, const struct node *nodes, struct failure *failure)
{
    if (node->source != NULL) {
        take_units(&node->result, node->source);
        node->result.sense = node->source->sense;
    }
    if (node->operation == NULL) {
        return true;
    }
    for (size_t i = 0; i < node->argument_count; i++) {
        if (!check_argument(node, nodes, i, failure)) {
            return false;
        }
    }
    if (!derive_units(node, nodes, failure)) {
        return false;
    }
    node->result.sense = derive_sense(node, nodes);
    return true;
}

bool expression_check(struct expression *expression, const struct operand *target,
                      struct failure *failure)
{
    const struct node *top = &expression->nodes[expression->count - 1];

    expression->misfit = true;
    for (size_t i = 0; i < expression->count; i++) {
        if (!check_node(&expression->nodes[i], expression->nodes, failure)) {
            return false;
        }
    }
    if (target != NULL && !fits(top, target, false)) {
        return refuse("the result", target, &top->result, failure);
    }
    expression->misfit = false;
    return true;
}

bool expression_fits(const struct expression *expression)
{
    return !expression->misfit;
}
