/* The interpreter. */
#include "ncap/petri/net.h"

#include <math.h>

/* Unknown where the units do not fit. */
static double constant_value(const struct formula *formula)
{
    return expression_evaluate(formula->expression, 0);
}

double output_safe_value(const struct signal *output)
{
    return constant_value(output->safe);
}

static void assign(struct signal *output, double value)
{
    output->operand.value = isnan(value) ? output_safe_value(output) : value;
    output->operand.good = !isnan(value);
}

void net_reset(struct net *net)
{
    for (struct formula *formula = net->formulas; formula != NULL; formula = formula->next) {
        expression_reset(formula->expression);
    }
    for (size_t i = 0; i < net->place_count; i++) {
        net->places[i].tokens = net->places[i].initial;
        net->places[i].operand.value = (double)net->places[i].initial;
    }
    for (size_t i = 0; i < net->transition_count; i++) {
        net->transitions[i].enabled_since_ns = IEEE1451_NEVER;
        net->transitions[i].fired = 0;
    }
    for (size_t i = 0; i < net->event_count; i++) {
        net->events[i].before = (double)NAN;
        net->events[i].operand = (struct operand){.good = true};
    }
    for (size_t i = 0; i < net->output_count; i++) {
        assign(&net->outputs[i], constant_value(net->outputs[i].resting));
    }
    net->steps = 0;
    net->spin = (struct spin){0};
}

static bool note_inputs(struct net *net)
{
    bool changed = false;

    for (size_t i = 0; i < net->input_count; i++) {
        struct signal *input = &net->inputs[i];
        double value = input->operand.value;
        changed = changed || (value != input->before && !(isnan(value) && isnan(input->before)));
        input->before = value;
    }
    return changed;
}

static void detect_events(struct net *net, uint64_t now_ns)
{
    for (size_t i = 0; i < net->event_count; i++) {
        struct signal *event = &net->events[i];
        double holds = expression_evaluate(event->when->expression, now_ns);
        event->operand.value = is_false(event->before) && is_true(holds);
        event->before = holds;
    }
}

bool transition_has_tokens(const struct transition *transition)
{
    for (const struct arc *arc = transition->arcs; arc != NULL; arc = arc->next) {
        bool marked = arc->place->operand.value >= (double)arc->weight;
        if ((arc->kind == ARC_TAKE && arc->place->tokens < arc->weight) ||
            (arc->kind == ARC_TEST && !marked) || (arc->kind == ARC_INHIBIT && marked)) {
            return false;
        }
    }
    return true;
}

/* A guard is evaluated in every step, since it may have a memory. */
static bool is_ready(struct transition *transition, uint64_t now_ns)
{
    bool allowed = transition->guard == NULL ||
                   is_true(expression_evaluate(transition->guard->expression, now_ns));

    if (!allowed || !transition_has_tokens(transition)) {
        transition->enabled_since_ns = IEEE1451_NEVER;
        return false;
    }
    if (transition->enabled_since_ns == IEEE1451_NEVER) {
        transition->enabled_since_ns = now_ns;
    }
    return now_ns - transition->enabled_since_ns >= transition->delay_ns &&
           (transition->event == NULL || is_true(transition->event->operand.value));
}

static void move_tokens(const struct transition *transition, enum arc_kind kind)
{
    for (const struct arc *arc = transition->arcs; arc != NULL; arc = arc->next) {
        if (arc->kind == kind) {
            arc->place->tokens += kind == ARC_GIVE ? arc->weight : -arc->weight;
        }
    }
}

static void choose(struct net *net, uint64_t now_ns)
{
    for (size_t i = 0; i < net->transition_count; i++) {
        struct transition *transition = net->by_priority[i];
        transition->firing = is_ready(transition, now_ns);
        if (transition->firing) {
            move_tokens(transition, ARC_TAKE);
        }
    }
    /* A delay starts again if its tokens were taken, even if they come straight back. */
    for (size_t i = 0; i < net->transition_count; i++) {
        struct transition *transition = &net->transitions[i];
        if (transition->enabled_since_ns != IEEE1451_NEVER &&
            (transition->firing || !transition_has_tokens(transition))) {
            transition->enabled_since_ns = IEEE1451_NEVER;
        }
    }
}

/*
 * Backwards, so that where several set one output the highest priority has the last word. Returns
 * one of those that fired, and one with a delay if there is any; or NULL.
 */
static const struct transition *fire(struct net *net, uint64_t now_ns)
{
    const struct transition *witness = NULL;

    for (size_t i = net->transition_count; i-- > 0;) {
        struct transition *transition = net->by_priority[i];
        if (!transition->firing) {
            continue;
        }
        move_tokens(transition, ARC_GIVE);
        transition->fired++;
        for (const struct formula *set = transition->sets; set != NULL; set = set->next_set) {
            assign(set->output, expression_evaluate(set->expression, now_ns));
        }
        witness = witness == NULL || transition->delay_ns > 0 ? transition : witness;
    }
    return witness;
}

static const char *giver_of(const struct net *net, const struct place *place)
{
    const struct arc *arc = net->arcs;

    while (arc->place != place || arc->kind != ARC_GIVE || !arc->transition->firing) {
        arc++;
    }
    return arc->transition->name;
}

static bool settle_marking(struct net *net, struct failure *failure)
{
    for (size_t i = 0; i < net->place_count; i++) {
        struct place *place = &net->places[i];
        if (place->tokens > place->bound) {
            return fail(
                failure, "%s:%ld: the place \"%.60s\" passes its bound of %d when \"%.60s\" fires",
                net->file, place->line, place->name, (int)place->bound, giver_of(net, place));
        }
        place->operand.value = (double)place->tokens;
    }
    return true;
}

/* Backwards, so that of several marked places the first in the file has the last word. */
static void drive_outputs(struct net *net, uint64_t now_ns)
{
    for (size_t i = 0; i < net->output_count; i++) {
        net->outputs[i].wanted = constant_value(net->outputs[i].resting);
    }
    for (size_t i = net->place_count; i-- > 0;) {
        for (const struct formula *set = net->places[i].sets; set != NULL; set = set->next_set) {
            double value = expression_evaluate(set->expression, now_ns);
            set->output->wanted = net->places[i].tokens > 0 ? value : set->output->wanted;
        }
    }
    for (size_t i = 0; i < net->output_count; i++) {
        if (!net->outputs[i].by_transitions) {
            assign(&net->outputs[i], net->outputs[i].wanted);
        }
    }
}

/* Brent's method: the marking is remembered after 1, 2, 4, ... steps, and compared in between. */
static void look_for_repeat(struct net *net, uint64_t now_ns)
{
    struct spin *spin = &net->spin;
    bool remember = (spin->steps & (spin->steps - 1)) == 0;
    bool same = spin->steps > 1;

    for (size_t i = 0; i < net->place_count; i++) {
        struct place *place = &net->places[i];
        same = same && place->tokens == place->remembered;
        place->remembered = remember ? place->tokens : place->remembered;
    }
    spin->repeats = same;
    spin->began_ns = spin->steps == 1 ? now_ns : spin->began_ns;
}

/* A delay that the circle keeps starting again is young. An old one may yet break the circle. */
static bool has_delay_running(const struct net *net, uint64_t now_ns)
{
    uint64_t halfway_ns = net->spin.began_ns + (now_ns - net->spin.began_ns) / 2;

    for (size_t i = 0; i < net->transition_count; i++) {
        const struct transition *transition = &net->transitions[i];
        if (transition->delay_ns > 0 && transition->enabled_since_ns <= halfway_ns) {
            return true;
        }
    }
    return false;
}

bool net_step(struct net *net, uint64_t now_ns, struct failure *failure)
{
    bool inputs_changed = note_inputs(net);

    net->steps++;
    detect_events(net, now_ns);
    choose(net, now_ns);
    const struct transition *fired = fire(net, now_ns);
    if (!settle_marking(net, failure)) {
        return false;
    }
    drive_outputs(net, now_ns);
    if (fired == NULL || fired->delay_ns > 0 || inputs_changed) {
        net->spin = (struct spin){0};
        return true;
    }
    net->spin.steps++;
    look_for_repeat(net, now_ns);
    if (net->spin.steps < NET_SPIN_STEPS || !net->spin.repeats || has_delay_running(net, now_ns)) {
        return true;
    }
    return fail(failure,
                "%s:%ld: the net is endless: the transition \"%.60s\" keeps firing, with no delay "
                "and no change of an input",
                net->file, fired->line, fired->name);
}
