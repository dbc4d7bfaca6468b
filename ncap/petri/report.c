#include "ncap/petri/report.h"

#include "ncap/api/json.h"
#include "ncap/explain/priority.h"
#include "support/clock.h"

#include <math.h>

/* A message may have been cut in the middle of a character. */
static json_t *json_words(const char *text)
{
    return text != NULL ? json_text(ieee1451_argument_text(text).as.bytes) : json_null();
}

json_t *net_summary(const struct net_entry *entry)
{
    static const struct net no_net;
    const struct net_controller *controller = entry->controller;
    const struct net *net = controller != NULL ? controller->net : &no_net;

    return json_pack(
        "{ss so ss ss so ss sI sI so sb}", "name", entry->name, "title", json_words(net->title),
        "state", controller ? ieee1451_function_state_name(controller->function.state) : "broken",
        "priority", priority_name(entry->stored.priority), "problem",
        json_words(controller ? controller->function.problem : entry->breakage), "origin",
        entry->from_site ? "site" : "installed", "revision",
        (json_int_t)(controller ? controller->function.block.object.id : 0), "steps",
        (json_int_t)net->steps, "rate",
        controller ? json_real((double)SECOND_NS / (double)net->period_ns) : json_null(), "waiting",
        controller && host_will_start(controller->host, &controller->function.block.object));
}

static json_t *json_position(struct position position)
{
    return position.given ? json_pack("{sf sf}", "x", position.x, "y", position.y) : json_null();
}

static json_t *describe_place(const struct place *place, const char *block)
{
    return json_pack("{ss ss so sI sI sI so}", "id", place->id, "name", place->name, "tag",
                     json_sprintf("%s/%s", block, place->word), "marking",
                     (json_int_t)place->tokens, "initial", (json_int_t)place->initial, "bound",
                     (json_int_t)place->bound, "position", json_position(place->position));
}

static json_t *describe_transition(const struct transition *transition)
{
    return json_pack("{ss ss ss? ss? sf sI sI so}", "id", transition->id, "name", transition->name,
                     "guard", transition->guard ? transition->guard->text : NULL, "event",
                     transition->event ? transition->event->name : NULL, "delay",
                     (double)transition->delay_ns / (double)SECOND_NS, "priority",
                     (json_int_t)transition->priority, "fired", (json_int_t)transition->fired,
                     "position", json_position(transition->position));
}

static json_t *describe_arc(const struct arc *arc)
{
    static const char *const kinds[] = {[ARC_TAKE] = "normal",
                                        [ARC_TEST] = "test",
                                        [ARC_INHIBIT] = "inhibitor",
                                        [ARC_GIVE] = "normal"};
    bool gives = arc->kind == ARC_GIVE;
    json_t *points = json_array();

    for (size_t i = 0; i < arc->point_count; i++) {
        json_array_append_new(points, json_position(arc->points[i]));
    }
    return json_pack("{ss ss ss sI ss so}", "id", arc->id != NULL ? arc->id : "", "source",
                     gives ? arc->transition->id : arc->place->id, "target",
                     gives ? arc->place->id : arc->transition->id, "weight",
                     (json_int_t)arc->weight, "kind", kinds[arc->kind], "points", points);
}

static json_t *describe_signal(const struct signal *signal, const struct operand *operand)
{
    return json_pack("{ss ss so so}", "name", signal->name, "tag", signal->tag, "value",
                     json_finite(operand->value), "unit",
                     operand->has_units ? json_unit(&operand->units) : json_null());
}

static json_t *describe_input(const struct net_controller *controller, size_t index)
{
    const struct net_input *input = &controller->inputs[index];
    struct operand now = {0};

    net_input_read(input, &now);
    json_t *description = describe_signal(&controller->net->inputs[index], &now);
    json_object_set_new(description, "forced", json_boolean(!isnan(input->forced)));
    return description;
}

/* A net that is not under way gives its outputs no value. */
static json_t *describe_output(const struct net_controller *controller, size_t index)
{
    const struct signal *output = &controller->net->outputs[index];
    struct operand now = output->operand;

    now.value = controller->net->steps > 0 ? now.value : (double)NAN;
    json_t *description = describe_signal(output, &now);
    json_object_set_new(description, "safe", json_finite(controller->outputs[index].safe));
    return description;
}

static json_t *add_list(json_t *object, const char *name)
{
    json_t *list = json_array();

    json_object_set_new(object, name, list);
    return list;
}

json_t *net_description(const struct net_entry *entry)
{
    const struct net_controller *controller = entry->controller;
    json_t *description = net_summary(entry);
    json_t *places = add_list(description, "places");
    json_t *transitions = add_list(description, "transitions");
    json_t *arcs = add_list(description, "arcs");
    json_t *inputs = add_list(description, "inputs");
    json_t *outputs = add_list(description, "outputs");

    if (controller == NULL) {
        return description;
    }
    const struct net *net = controller->net;
    for (size_t i = 0; i < net->place_count; i++) {
        json_array_append_new(places, describe_place(&net->places[i], entry->name));
    }
    for (size_t i = 0; i < net->transition_count; i++) {
        json_array_append_new(transitions, describe_transition(&net->transitions[i]));
    }
    for (size_t i = 0; i < net->arc_count; i++) {
        json_array_append_new(arcs, describe_arc(&net->arcs[i]));
    }
    for (size_t i = 0; i < net->input_count; i++) {
        json_array_append_new(inputs, describe_input(controller, i));
    }
    for (size_t i = 0; i < net->output_count; i++) {
        json_array_append_new(outputs, describe_output(controller, i));
    }
    return description;
}
