/* A scan: values and rules take turns until no variable changes. No time passes meanwhile. */
#include "ncap/rules/rules.h"

#include "ncap/journal/journal.h"

#include <math.h>

/* A rule that changes variables this often in one scan is feeding itself. */
#define MOST_CHANGES 8

static void name_source(struct buffer *out, const struct rules *rules, const struct rule *rule)
{
    buffer_printf(out, "%s/%s", rules->settings.name, rule->symbol.name);
}

static void stop_rule(struct rules *rules, struct rule *rule, const char *why)
{
    struct buffer source = {0};

    rule->stopped = true;
    buffer_truncate(&rules->stoppage, 0);
    buffer_printf(&rules->stoppage, "the rule '%s' is stopped: %s", rule->symbol.name, why);
    name_source(&source, rules, rule);
    journal_alarm(rules->host, source.data, "%s", rules->stoppage.data);
    buffer_free(&source);
}

static void announce(struct rules *rules, const struct rule *rule, const struct action *action,
                     uint64_t now_ns)
{
    struct buffer source = {0};
    struct buffer message = {0};

    name_source(&source, rules, rule);
    for (size_t i = 0; i < action->phrase_count; i++) {
        const struct phrase *phrase = &action->phrases[i];
        buffer_add_text(&message, phrase->text);
        if (phrase->expression != NULL) {
            expression_evaluate(phrase->expression, now_ns);
            operand_format(&message, expression_result(phrase->expression));
        }
    }
    if (action->is_alarm) {
        journal_alarm(rules->host, source.data, "%s", message.data);
    } else {
        journal_log(rules->host, source.data, "%s", message.data);
    }
    buffer_free(&source);
    buffer_free(&message);
}

/* Returns whether it changed. */
static bool set_variable(struct rules *rules, struct rule *rule, struct variable *variable,
                         double value)
{
    if (isnan(value) || value == variable->operand.value) {
        return false;
    }
    if (value_order(value, variable->least) < 0 || value_order(value, variable->greatest) > 0) {
        struct buffer why = {0};
        buffer_printf(&why, "it would take '%s' beyond its limits", variable->symbol.name);
        stop_rule(rules, rule, why.data);
        buffer_free(&why);
        return false;
    }
    variable->operand.value = fmin(fmax(value, variable->least), variable->greatest);
    return true;
}

/* Returns whether a variable changed. */
static bool fire(struct rules *rules, struct rule *rule, uint64_t now_ns)
{
    bool changed = false;

    for (size_t i = 0; i < rule->action_count && !rule->stopped; i++) {
        const struct action *action = &rule->actions[i];
        if (action->target == NULL) {
            announce(rules, rule, action, now_ns);
            continue;
        }
        double value = expression_evaluate(action->value, now_ns);
        if (action->target->kind == SYMBOL_VARIABLE) {
            changed |= set_variable(rules, rule, (struct variable *)action->target, value);
        } else {
            struct output *output = (struct output *)action->target;
            output->setter = action->value;
            output->set_value = value;
        }
    }
    if (changed && ++rule->changes == MOST_CHANGES) {
        stop_rule(rules, rule, "it is endless, as what it sets makes it fire again");
    }
    return changed;
}

/* An unknown condition neither fires a rule nor arms it again, so a dropout is no second event. */
static bool is_due(struct rule *rule, uint64_t now_ns)
{
    double condition = expression_evaluate(rule->condition, now_ns);
    bool held_before = rule->holds;

    if (isnan(condition)) {
        return false;
    }
    rule->holds = condition != 0;
    if (!rule->holds || (held_before && (rule->every_ns == 0 || now_ns < rule->due_ns))) {
        return false;
    }
    bool is_on_time = held_before && now_ns - rule->due_ns < rule->every_ns;
    rule->due_ns = (is_on_time ? rule->due_ns : now_ns) + rule->every_ns;
    return true;
}

/* All conditions see the same state. Returns whether a variable changed. */
static bool run_pass(struct rules *rules, uint64_t now_ns, bool is_first)
{
    const struct symbols *values = &rules->symbols[SYMBOL_VALUE];
    const struct symbols *list = &rules->symbols[SYMBOL_RULE];
    bool any_fires = false;
    bool changed = false;

    for (size_t i = 0; i < values->count; i++) {
        expression_evaluate(((struct computed *)values->items[i])->expression, now_ns);
    }
    for (size_t i = 0; i < list->count; i++) {
        struct rule *rule = (struct rule *)list->items[i];
        rule->changes = is_first ? 0 : rule->changes;
        rule->fires = !rule->stopped && is_due(rule, now_ns);
        any_fires |= rule->fires;
    }
    for (size_t i = 0; any_fires && i < list->count; i++) {
        struct rule *rule = (struct rule *)list->items[i];
        changed |= rule->fires && fire(rules, rule, now_ns);
    }
    return changed;
}

void rules_scan(struct rules *rules, uint64_t now_ns)
{
    bool is_first = true;

    ports_read(rules);
    while (run_pass(rules, now_ns, is_first)) {
        is_first = false;
    }
    ports_write(rules, now_ns);
}
