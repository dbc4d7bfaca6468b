/* Reads a <rules>. */
#include "ncap/rules/rules.h"

#include "ncap/rules/element.h"
#include "support/clock.h"

#include <math.h>
#include <string.h>

#define DEFAULT_PERIOD_NS (10 * MILLISECOND_NS)

void formula_name(struct buffer *out, const struct xml_element *element)
{
    bool is_action = strcmp(element->parent->name, "rule") == 0;
    const struct xml_element *named = is_action ? element->parent : element;
    const char *name = xml_text(named, "name");

    buffer_printf(out, "the %s '%.60s'", named->name, name != NULL ? name : xml_text(named, "tag"));
}

static void refuse_formula(const struct xml_element *element, const char *attribute,
                           const struct failure *failure)
{
    struct buffer name = {0};

    formula_name(&name, element);
    xml_refuse(element, attribute, "%s: %s", name.data, failure->message);
    buffer_free(&name);
}

/* The block keeps it. NULL after a mistake. */
static struct expression *add_formula(struct rules *rules, const struct xml_element *element,
                                      const char *attribute, const char **text,
                                      const struct operand *target)
{
    struct failure failure;
    struct expression *expression = expression_parse(
        text != NULL ? *text : xml_text(element, attribute), text, &rules->scope, &failure);

    if (expression == NULL || !expression_check(expression, target, &failure)) {
        expression_free(expression);
        refuse_formula(element, attribute, &failure);
        return NULL;
    }
    rules->formulas =
        reallocate(rules->formulas, rules->formula_count + 1, sizeof *rules->formulas);
    rules->formulas[rules->formula_count++] = (struct formula){expression, target, element};
    return expression;
}

static bool name_is_new(const struct rules *rules, const struct xml_element *element)
{
    const char *name = xml_text(element, "name");

    if (!expression_is_name(name) || strpbrk(name, "/:") != NULL) {
        xml_refuse(element, "name",
                   "\"%.60s\" cannot be a name; start with a letter, go on with letters, digits, _ "
                   "and -, and avoid the words of expressions, such as \"on\"",
                   name);
    } else if (symbol_find(rules, name) != NULL) {
        xml_refuse(element, "name", "the name \"%.60s\" is used twice", name);
    }
    return xml_ok(element);
}

static void read_limit(const struct xml_element *element, const char *attribute,
                       const struct variable *variable, double *limit)
{
    struct site_quantity quantity;
    struct failure failure;

    if (!site_quantity(element, attribute, &quantity)) {
        return;
    }
    if (!site_quantity_fits(&quantity, &variable->operand.units, &failure)) {
        xml_refuse(element, attribute, "%s: %s", attribute, failure.message);
    }
    *limit = quantity.value.si;
}

/* Degrees are what reads otherwise as a difference. */
static enum sense sense_of(const struct site_quantity *quantity)
{
    struct measure difference;
    struct failure failure;
    bool is_amount = quantity->text != NULL &&
                     measure_parse(quantity->text, true, &difference, &failure) &&
                     difference.si == quantity->value.si;

    return is_amount ? SENSE_AMOUNT : SENSE_DEGREES;
}

static void read_variable(struct rules *rules, const struct xml_element *element)
{
    if (!xml_allow(element, "name! initial! min max writable", "") ||
        !name_is_new(rules, element)) {
        return;
    }
    struct variable *self =
        symbol_add(rules, SYMBOL_VARIABLE, xml_text(element, "name"), sizeof *self);

    site_quantity(element, "initial", &self->initial);
    self->operand = (struct operand){self->initial.value.si, true, true, self->initial.value.units,
                                     sense_of(&self->initial)};
    self->least = -(double)INFINITY;
    self->greatest = (double)INFINITY;
    read_limit(element, "min", self, &self->least);
    read_limit(element, "max", self, &self->greatest);
    xml_flag(element, "writable", &self->writable);
    if (self->operand.value < self->least || self->operand.value > self->greatest) {
        xml_refuse(element, "initial", "initial must lie between min and max");
    }
}

static void read_value(struct rules *rules, const struct xml_element *element)
{
    if (!xml_allow(element, "name! is!", "") || !name_is_new(rules, element)) {
        return;
    }
    struct expression *expression = add_formula(rules, element, "is", NULL, NULL);
    struct computed *self =
        symbol_add(rules, SYMBOL_VALUE, xml_text(element, "name"), sizeof *self);
    self->expression = expression;
}

/* NULL after a mistake. */
static struct output *read_new_output(struct rules *rules, const struct xml_element *element)
{
    const char *tag = xml_text(element, "tag");
    size_t count = rules->symbols[SYMBOL_OUTPUT].count;
    struct output *output = output_for(rules, tag);

    if (strchr(tag, '/') == NULL) {
        xml_refuse(element, "tag", "\"%.60s\" is no tag such as STIM/CHANNEL", tag);
    } else if (rules->symbols[SYMBOL_OUTPUT].count == count) {
        xml_refuse(element, "tag", "\"%.60s\" is an output already, above this line", tag);
    }
    return xml_ok(element) ? output : NULL;
}

static void read_output(struct rules *rules, const struct xml_element *element)
{
    struct output *self =
        xml_allow(element, "tag! is safe", "") ? read_new_output(rules, element) : NULL;

    if (self == NULL) {
        return;
    }
    site_quantity(element, "safe", &self->safe);
    if (xml_text(element, "is") != NULL) {
        self->expression = add_formula(rules, element, "is", NULL, &self->target);
    }
}

static void read_heartbeat(struct rules *rules, const struct xml_element *element)
{
    struct output *self =
        xml_allow(element, "tag! every", "") ? read_new_output(rules, element) : NULL;

    if (self != NULL) {
        self->beat_ns = SECOND_NS;
        site_duration(element, "every", &self->beat_ns);
    }
}

static void read_set(struct rules *rules, const struct xml_element *element, struct action *action)
{
    if (!xml_allow(element, "tag! to!", "")) {
        return;
    }
    const char *tag = xml_text(element, "tag");
    const struct operand *target = NULL;

    if (strchr(tag, '/') != NULL) {
        struct output *output = output_for(rules, tag);
        action->target = &output->symbol;
        target = output->expression == NULL && output->beat_ns == 0 ? &output->target : NULL;
    } else {
        action->target = symbol_find(rules, tag);
        bool is_variable = action->target != NULL && action->target->kind == SYMBOL_VARIABLE;
        target = is_variable ? &((struct variable *)action->target)->operand : NULL;
    }
    if (target == NULL) {
        xml_refuse(element, "tag",
                   "\"%.60s\" cannot be set; name a <variable> above this line, or "
                   "an output that nothing else drives",
                   tag);
        return;
    }
    action->value = add_formula(rules, element, "to", NULL, target);
}

/* Up to the next expression. "{{" is a brace. */
static char *take_literal(const char **text)
{
    struct buffer literal = {0};

    buffer_add(&literal, "", 0);
    while (**text != '\0' && ((*text)[0] != '{' || (*text)[1] == '{')) {
        buffer_add_byte(&literal, **text);
        *text += **text == '{' ? 2 : 1;
    }
    return literal.data;
}

static void read_message(struct rules *rules, const struct xml_element *element,
                         struct action *action)
{
    if (!xml_allow(element, "message!", "")) {
        return;
    }
    const char *text = xml_text(element, "message");

    if (*text == '\0' || strlen(text) > EXPRESSION_MAX_SIZE) {
        xml_refuse(element, "message", "a message has from 1 to %d bytes", EXPRESSION_MAX_SIZE);
    }
    action->is_alarm = strcmp(element->name, "alarm") == 0;
    while (*text != '\0' && xml_ok(element)) {
        action->phrases =
            reallocate(action->phrases, action->phrase_count + 1, sizeof *action->phrases);
        struct phrase *phrase = &action->phrases[action->phrase_count++];
        *phrase = (struct phrase){.text = take_literal(&text)};
        if (*text == '\0') {
            return;
        }
        text++;
        phrase->expression = add_formula(rules, element, "message", &text, NULL);
        if (*text++ != '}') {
            xml_refuse(element, "message", "a { lacks its }; write {{ for the brace itself");
            return;
        }
    }
}

static void read_rule(struct rules *rules, const struct xml_element *element)
{
    if (!xml_allow(element, "name! when! every", "log* alarm* set*") ||
        !name_is_new(rules, element)) {
        return;
    }
    struct rule *self = symbol_add(rules, SYMBOL_RULE, xml_text(element, "name"), sizeof *self);
    size_t count =
        xml_count(element, "log") + xml_count(element, "alarm") + xml_count(element, "set");

    if (count == 0) {
        xml_refuse(element, NULL,
                   "the rule \"%.60s\" does nothing; give it a <log>, <alarm> or <set>",
                   self->symbol.name);
    }
    site_duration(element, "every", &self->every_ns);
    self->condition = add_formula(rules, element, "when", NULL, NULL);
    self->actions = allocate(count, sizeof *self->actions);
    for (const struct xml_element *at = element->children; at != NULL && xml_ok(at);
         at = at->next) {
        struct action *action = &self->actions[self->action_count++];
        if (strcmp(at->name, "set") == 0) {
            read_set(rules, at, action);
        } else {
            read_message(rules, at, action);
        }
    }
}

static void read_child(struct rules *rules, const struct xml_element *element)
{
    static const struct {
        const char *name;
        void (*read)(struct rules *rules, const struct xml_element *element);
    } readers[] = {
        {"variable", read_variable},   {"value", read_value}, {"output", read_output},
        {"heartbeat", read_heartbeat}, {"rule", read_rule},
    };
    size_t count = 0;

    for (size_t i = 0; i < COUNT_OF(readers); i++) {
        if (strcmp(element->name, readers[i].name) == 0) {
            readers[i].read(rules, element);
        }
    }
    for (size_t kind = 0; kind < SYMBOL_KINDS; kind++) {
        count += rules->symbols[kind].count;
    }
    if (count > RULES_MAX_SYMBOLS) {
        xml_refuse(element, NULL, "a <rules> may have %d rules, variables, values and tags in all",
                   RULES_MAX_SYMBOLS);
    }
}

void site_read_rules(struct site *site, const struct xml_element *element)
{
    if (!xml_allow(element, BLOCK_ATTRIBUTES, "variable* value* output* heartbeat* rule*")) {
        return;
    }
    struct rules *rules = allocate(1, sizeof *rules);

    rules->part = (struct site_part){rules_start, rules_free};
    rules->scope.find = symbol_resolve;
    site_add(site, &rules->part);
    block_settings_read(&rules->settings, element, DEFAULT_PERIOD_NS);
    for (const struct xml_element *at = element->children; at != NULL && xml_ok(at);
         at = at->next) {
        read_child(rules, at);
        if (xml_child(at, "alarm") != NULL) {
            site->needs_state = "a rule raises alarms";
        }
    }
}
