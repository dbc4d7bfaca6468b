/* A net's life, and what can be told about it before it runs. */
#include "ncap/petri/pnml.h"

#include "support/memory.h"

#include <stdlib.h>
#include <string.h>

/* How many nodes and arcs a rehearsal may visit, so that it holds nothing up. */
#define REHEARSAL_WORK 200000

const char *net_keep(struct net *net, const char *text)
{
    if (text == NULL) {
        return NULL;
    }
    bool is_full = (net->text_count & (net->text_count - 1)) == 0;
    if (is_full) {
        net->texts = reallocate(net->texts, 2 * net->text_count + 1, sizeof *net->texts);
    }
    net->texts[net->text_count] = copy_text(text);
    return net->texts[net->text_count++];
}

static const struct xml_element *only_net(const struct xml_element *root)
{
    const struct xml_element *element = xml_child(root, "net");
    const char *type = xml_text(element, "type");

    if (xml_count(root, "net") != 1) {
        xml_refuse(root, NULL, "the file must hold one <net>, not %zu", xml_count(root, "net"));
    } else if (type != NULL && (strstr(type, "symmetricnet") != NULL ||
                                strstr(type, "highlevelnet") != NULL || strstr(type, "hlpng"))) {
        xml_refuse(element, "type", "this is a high-level net; only place/transition nets run");
    }
    return element;
}

static void check_weights(const struct net_reader *reader)
{
    for (size_t i = 0; i < reader->arcs.count; i++) {
        const struct arc *arc = &reader->net->arcs[i];
        if (arc->weight > arc->place->bound && arc->kind != ARC_INHIBIT) {
            xml_refuse(reader->arcs.items[i].element, NULL,
                       "the arc between \"%.60s\" and the place \"%.60s\" weighs %d, over the "
                       "place's bound of %d",
                       arc->transition->name, arc->place->name, (int)arc->weight,
                       (int)arc->place->bound);
        }
    }
}

static bool heeds_signals(const struct transition *transition)
{
    return transition->guard != NULL || transition->event != NULL;
}

static void check_sources(const struct net_reader *reader)
{
    for (size_t i = 0; i < reader->transitions.count; i++) {
        const struct transition *transition = &reader->net->transitions[i];
        bool waits = heeds_signals(transition) || transition->delay_ns > 0;
        for (const struct arc *arc = transition->arcs; arc != NULL; arc = arc->next) {
            waits = waits || arc->kind != ARC_GIVE;
        }
        if (!waits) {
            xml_refuse(reader->transitions.items[i].element, NULL,
                       "the net is endless: the transition \"%.60s\" waits for no token, guard, "
                       "event or delay",
                       transition->name);
        }
    }
}

static int compare_priorities(const void *left, const void *right)
{
    const struct transition *first = *(struct transition *const *)left;
    const struct transition *second = *(struct transition *const *)right;

    if (first->priority != second->priority) {
        return first->priority > second->priority ? -1 : 1;
    }
    return (first > second) - (first < second);
}

static void order_transitions(struct net *net)
{
    net->by_priority = allocate(net->transition_count + 1, sizeof(struct transition *));
    for (size_t i = 0; i < net->transition_count; i++) {
        net->by_priority[i] = &net->transitions[i];
    }
    qsort(net->by_priority, net->transition_count, sizeof(struct transition *), compare_priorities);
}

/* When something can fire next; IEEE1451_NEVER if nothing can, or if that is up to the signals. */
static uint64_t next_certain_moment(const struct net *net, uint64_t soonest_ns)
{
    uint64_t next_ns = IEEE1451_NEVER;

    for (size_t i = 0; i < net->transition_count; i++) {
        const struct transition *transition = &net->transitions[i];
        if (!transition_has_tokens(transition)) {
            continue;
        }
        if (heeds_signals(transition)) {
            return IEEE1451_NEVER;
        }
        uint64_t wait_ns = 0;
        if (transition->enabled_since_ns != IEEE1451_NEVER) {
            uint64_t steps = (transition->delay_ns + net->period_ns - 1) / net->period_ns;
            uint64_t due_ns = transition->enabled_since_ns + steps * net->period_ns;
            wait_ns = due_ns > soonest_ns ? due_ns - soonest_ns : 0;
        }
        next_ns = soonest_ns + wait_ns < next_ns ? soonest_ns + wait_ns : next_ns;
    }
    return next_ns;
}

/* Runs the net for as long as no signal has a say: what goes wrong by then always will. */
static bool rehearse(struct net *net, size_t file_size, struct failure *failure)
{
    size_t work = net->place_count + net->transition_count + net->arc_count + file_size / 100;
    bool sound = true;

    net_reset(net);
    uint64_t now_ns = next_certain_moment(net, 0);
    for (size_t done = 0; sound && done < REHEARSAL_WORK && now_ns < INT64_MAX; done += work) {
        sound = net_step(net, now_ns, failure);
        now_ns = next_certain_moment(net, now_ns + net->period_ns);
    }
    net_reset(net);
    return sound;
}

static bool read_document(struct net *net, struct xml_element *root, struct failure *failure)
{
    static void (*const checks[])(const struct net_reader *) = {check_weights, check_sources};
    struct net_reader reader = {
        .net = net, .element = only_net(root), .ids = json_object(), .words = json_object()};

    if (xml_ok(root)) {
        pnml_read_structure(&reader);
    }
    if (xml_ok(root)) {
        extension_read(&reader);
    }
    for (size_t i = 0; i < COUNT_OF(checks) && xml_ok(root); i++) {
        checks[i](&reader);
    }
    json_decref(reader.ids);
    json_decref(reader.words);
    free(reader.places.items);
    free(reader.transitions.items);
    free(reader.arcs.items);
    free(reader.references.items);
    return xml_close(root, failure);
}

struct net *net_read(const char *file, struct ieee1451_bytes pnml, struct failure *failure)
{
    if (pnml.size > NET_MAX_SIZE) {
        failure_set(failure, "%s: a net may have at most %zu bytes", file, NET_MAX_SIZE);
        return NULL;
    }
    struct xml_element *root = xml_open_bytes(file, pnml, "pnml", failure);
    if (root == NULL) {
        return NULL;
    }
    struct net *net = allocate(1, sizeof *net);
    net->file = net_keep(net, file);
    if (read_document(net, root, failure) && net_check_units(net, failure)) {
        order_transitions(net);
        if (rehearse(net, pnml.size, failure)) {
            return net;
        }
    }
    net_free(net);
    return NULL;
}

bool net_check_units(struct net *net, struct failure *failure)
{
    static const struct operand condition = {.has_units = true,
                                             .units.kind = IEEE1451_UNITS_DIGITAL};
    bool fits = true;

    for (const struct formula *formula = net->formulas; formula != NULL; formula = formula->next) {
        const struct operand *target = formula->output ? &formula->output->operand : &condition;
        struct failure misfit;
        if (!expression_check(formula->expression, target, &misfit)) {
            fits = fail(failure, "%s:%ld: \"%.60s\": %.100s: %s", net->file, formula->line,
                        formula->owner, formula->text, misfit.message);
        }
    }
    return fits;
}

void net_free(struct net *net)
{
    if (net == NULL) {
        return;
    }
    while (net->formulas != NULL) {
        struct formula *formula = net->formulas;
        net->formulas = formula->next;
        expression_free(formula->expression);
        free(formula);
    }
    for (size_t i = 0; i < net->arc_count; i++) {
        free(net->arcs[i].points);
    }
    for (size_t i = 0; i < net->text_count; i++) {
        free(net->texts[i]);
    }
    free(net->texts);
    free(net->places);
    free(net->transitions);
    free(net->by_priority);
    free(net->arcs);
    free(net->inputs);
    free(net->outputs);
    free(net->events);
    free(net);
}
