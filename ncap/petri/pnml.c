/* The standard part of a PNML file: pages, places, transitions, references and arcs. */
#include "ncap/petri/pnml.h"

#include "support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PAGE_GAP 100
#define FARTHEST 1e7
#define LONGEST_REFERENCE_CHAIN 64

enum node_kind {
    NODE_PLACE,
    NODE_TRANSITION,
    NODE_REFERENCE,
    NODE_KINDS
};

struct node {
    enum node_kind kind;
    size_t index;
};

static double coordinate(const struct xml_element *position, const char *name)
{
    const char *text = xml_text(position, name);
    char *end = NULL;
    double value = text != NULL ? strtod(text, &end) : (double)NAN;

    return end != text && fabs(value) < FARTHEST ? value : (double)NAN;
}

/* Graphics mean nothing to a step, so one that cannot be read is only left out. */
static struct position read_position(const struct xml_element *element, double page_top)
{
    struct position position = {true, coordinate(element, "x"), coordinate(element, "y")};

    position.y += page_top;
    return isnan(position.x) || isnan(position.y) ? (struct position){0} : position;
}

static const struct xml_element *first_position(const struct xml_element *element)
{
    return xml_child(xml_child(element, "graphics"), "position");
}

static void list_add(struct drawn_list *list, struct drawn drawn, size_t most)
{
    if (list->count == most) {
        xml_refuse(drawn.element, NULL, "a net may have at most %zu of <%s>", most,
                   drawn.element->name);
        return;
    }
    if (list->items == NULL) {
        list->items = allocate(most, sizeof drawn);
    }
    list->items[list->count++] = drawn;
}

static void add_node(struct net_reader *reader, struct drawn_list *list, enum node_kind kind,
                     struct drawn drawn)
{
    const char *id = xml_text(drawn.element, "id");
    struct position position = read_position(first_position(drawn.element), drawn.page_top);

    if (id == NULL || id[0] == '\0') {
        xml_refuse(drawn.element, NULL, "a <%s> needs an id", drawn.element->name);
    } else if (json_object_get(reader->ids, id) != NULL) {
        xml_refuse(drawn.element, "id", "the id \"%.60s\" is used twice", id);
    } else {
        size_t code = list->count * NODE_KINDS + kind;
        json_object_set_new(reader->ids, id, json_integer((json_int_t)code));
        list_add(list, drawn, kind == NODE_REFERENCE ? NET_MAX_ARCS : NET_MAX_NODES);
        reader->lowest = fmax(reader->lowest, position.y);
    }
}

static void refuse_extension(const struct xml_element *element)
{
    const struct xml_element *extension = extension_of(element);

    if (extension != NULL) {
        xml_refuse(
            extension, NULL,
            "this belongs in a <net>, <place>, <transition> or <arc>, not in the %s \"%.60s\"",
            element->name, pnml_name(element));
    }
}

/* Files older than the standard have their nodes directly in the <net>. */
static void gather(struct net_reader *reader, const struct xml_element *page)
{
    struct drawn drawn = {.page_top = reader->lowest > 0 ? reader->lowest + PAGE_GAP : 0};

    for (const struct xml_element *at = page->children; at != NULL && xml_ok(at); at = at->next) {
        drawn.element = at;
        if (pnml_is_called(at, "place")) {
            add_node(reader, &reader->places, NODE_PLACE, drawn);
        } else if (pnml_is_called(at, "transition")) {
            add_node(reader, &reader->transitions, NODE_TRANSITION, drawn);
        } else if (pnml_is_called(at, "referencePlace") ||
                   pnml_is_called(at, "referenceTransition")) {
            add_node(reader, &reader->references, NODE_REFERENCE, drawn);
            refuse_extension(at);
        } else if (pnml_is_called(at, "arc")) {
            list_add(&reader->arcs, drawn, NET_MAX_ARCS);
        } else if (pnml_is_called(at, "inhibitorArc") || pnml_is_called(at, "transportArc")) {
            xml_refuse(at, NULL, "<%s> is not PNML; use <arc>", at->name);
        }
    }
    for (const struct xml_element *at = xml_child(page, "page"); at != NULL; at = xml_next(at)) {
        refuse_extension(at);
        gather(reader, at);
    }
}

/* The place or transition that an attribute leads to. */
static bool follow(const struct net_reader *reader, const struct xml_element *element,
                   const char *attribute, struct node *node)
{
    for (int hops = 0; hops < LONGEST_REFERENCE_CHAIN; hops++) {
        const char *id = xml_text(element, attribute);
        const json_t *found = id != NULL ? json_object_get(reader->ids, id) : NULL;
        if (found == NULL) {
            xml_refuse(element, NULL, "the %s \"%.60s\" has %s=\"%.60s\", which is no node's id",
                       element->name, pnml_name(element), attribute, id != NULL ? id : "");
            return false;
        }
        size_t code = (size_t)json_integer_value(found);
        *node = (struct node){(enum node_kind)(code % NODE_KINDS), code / NODE_KINDS};
        if (node->kind != NODE_REFERENCE) {
            return true;
        }
        element = reader->references.items[node->index].element;
        attribute = "ref";
    }
    xml_refuse(element, NULL,
               "the reference \"%.60s\" leads in a circle, or through over %d others",
               pnml_name(element), LONGEST_REFERENCE_CHAIN);
    return false;
}

static void check_reference(const struct net_reader *reader, const struct xml_element *element)
{
    struct node node;

    if (follow(reader, element, "ref", &node) &&
        (node.kind == NODE_PLACE) != pnml_is_called(element, "referencePlace")) {
        xml_refuse(element, "ref", "the %s \"%.60s\" refers to the other kind of node",
                   element->name, pnml_name(element));
    }
}

static void read_place(struct net *net, struct drawn drawn)
{
    int64_t initial = pnml_count(drawn.element, "initialMarking", 0);

    pnml_refuse_foreign_meaning(drawn.element);
    net->places[net->place_count++] = (struct place){
        .id = net_keep(net, xml_text(drawn.element, "id")),
        .name = net_keep(net, pnml_name(drawn.element)),
        .line = drawn.element->line,
        .position = read_position(first_position(drawn.element), drawn.page_top),
        .initial = initial,
        .bound = initial > 1 ? initial : 1,
        .operand = {.good = true, .has_units = true, .units.kind = IEEE1451_UNITS_DIGITAL},
    };
}

static void read_transition(struct net *net, struct drawn drawn)
{
    pnml_refuse_foreign_meaning(drawn.element);
    net->transitions[net->transition_count++] = (struct transition){
        .id = net_keep(net, xml_text(drawn.element, "id")),
        .name = net_keep(net, pnml_name(drawn.element)),
        .line = drawn.element->line,
        .position = read_position(first_position(drawn.element), drawn.page_top),
    };
}

static enum arc_kind read_arc_kind(const struct xml_element *element, bool from_place)
{
    const struct xml_element *extension = extension_of(element);
    const char *type = pnml_arc_type(element);

    if (xml_allow(extension, "tool version", "test inhibitor") && extension->children != NULL) {
        xml_allow(extension->children, "", "");
        type = extension->children->next == NULL ? extension->children->name : "test and inhibitor";
    }
    if (type == NULL || strcmp(type, "normal") == 0) {
        return from_place ? ARC_TAKE : ARC_GIVE;
    }
    bool tests = strcmp(type, "test") == 0 || strcmp(type, "read") == 0;
    if (!from_place || (!tests && strcmp(type, "inhibitor") != 0)) {
        xml_refuse(element, NULL,
                   "the arc \"%.60s\" is of the kind \"%.30s\"; an arc is normal or, from a place, "
                   "test or inhibitor",
                   pnml_name(element), type);
    }
    return tests ? ARC_TEST : ARC_INHIBIT;
}

static void read_bends(struct arc *arc, struct drawn drawn)
{
    arc->points =
        allocate(xml_count(xml_child(drawn.element, "graphics"), "position"), sizeof *arc->points);
    for (const struct xml_element *at = first_position(drawn.element); at; at = xml_next(at)) {
        arc->points[arc->point_count] = read_position(at, drawn.page_top);
        arc->point_count += arc->points[arc->point_count].given;
    }
}

static void refuse_twin(json_t *seen, const struct arc *arc, const struct xml_element *element)
{
    struct buffer key = {0};

    buffer_printf(&key, "%d %p %p", (int)arc->kind, (void *)arc->place, (void *)arc->transition);
    if (json_object_get(seen, key.data) != NULL) {
        xml_refuse(element, NULL,
                   "the arc \"%.60s\" repeats one between \"%.60s\" and \"%.60s\"; give one arc a "
                   "weight",
                   pnml_name(element), arc->place->name, arc->transition->name);
    }
    json_object_set_new(seen, key.data, json_true());
    buffer_free(&key);
}

static void read_arc(struct net_reader *reader, struct drawn drawn, json_t *seen)
{
    const struct xml_element *element = drawn.element;
    struct net *net = reader->net;
    struct node source;
    struct node target;

    if (!follow(reader, element, "source", &source) ||
        !follow(reader, element, "target", &target)) {
        return;
    }
    bool from_place = source.kind == NODE_PLACE;
    if (source.kind == target.kind) {
        xml_refuse(element, NULL, "the arc \"%.60s\" joins two %s", pnml_name(element),
                   from_place ? "places" : "transitions");
        return;
    }
    struct transition *transition = &net->transitions[from_place ? target.index : source.index];
    struct arc *arc = &net->arcs[net->arc_count++];
    *arc = (struct arc){
        .id = net_keep(net, xml_text(element, "id")),
        .kind = read_arc_kind(element, from_place),
        .place = &net->places[from_place ? source.index : target.index],
        .transition = transition,
        .weight = pnml_count(element, "inscription", 1),
        .next = transition->arcs,
    };
    transition->arcs = arc;
    pnml_refuse_foreign_meaning(element);
    refuse_twin(seen, arc, element);
    read_bends(arc, drawn);
}

void pnml_read_structure(struct net_reader *reader)
{
    const struct xml_element *element = reader->element;
    struct net *net = reader->net;

    net->title = net_keep(net, pnml_label(element, "name"));
    gather(reader, element);
    if (reader->places.count == 0) {
        xml_refuse(element, NULL, "the net \"%.60s\" has no place", pnml_name(element));
    }
    net->places = allocate(reader->places.count, sizeof *net->places);
    net->transitions = allocate(reader->transitions.count, sizeof *net->transitions);
    net->arcs = allocate(reader->arcs.count, sizeof *net->arcs);
    for (size_t i = 0; i < reader->places.count && xml_ok(element); i++) {
        read_place(net, reader->places.items[i]);
    }
    for (size_t i = 0; i < reader->transitions.count && xml_ok(element); i++) {
        read_transition(net, reader->transitions.items[i]);
    }
    for (size_t i = 0; i < reader->references.count && xml_ok(element); i++) {
        check_reference(reader, reader->references.items[i].element);
    }
    json_t *seen = json_object();
    for (size_t i = 0; i < reader->arcs.count && xml_ok(element); i++) {
        read_arc(reader, reader->arcs.items[i], seen);
    }
    json_decref(seen);
}
