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

static bool is_called(const struct xml_element *element, const char *name)
{
    return strcmp(element->name, name) == 0;
}

/* Editors older than the standard write <value> for <text>. NULL if it is absent or empty. */
static const char *label_of(const struct xml_element *element, const char *name)
{
    const struct xml_element *label = xml_child(element, name);
    const struct xml_element *text = xml_child(label, "text");

    text = text != NULL ? text : xml_child(label, "value");
    text = text != NULL ? text : label;
    return text != NULL && text->text.size > 0 ? text->text.data : NULL;
}

static const char *name_of(const struct xml_element *element)
{
    const char *name = label_of(element, "name");

    name = name != NULL ? name : xml_text(element, "id");
    return name != NULL ? name : "";
}

/* A label without text may still say something, as with PIPE's <token> or a <structure>. */
static void refuse_unread_label(const struct xml_element *element, const char *name)
{
    static const char *const harmless[] = {"text", "value", "graphics", "toolspecific"};
    const struct xml_element *label = xml_child(element, name);
    bool says_more = xml_text(label, "value") != NULL;

    for (const struct xml_element *at = label ? label->children : NULL; at; at = at->next) {
        bool is_harmless = false;
        for (size_t i = 0; i < COUNT_OF(harmless); i++) {
            is_harmless = is_harmless || is_called(at, harmless[i]);
        }
        says_more = says_more || !is_harmless;
    }
    if (says_more) {
        xml_refuse(label, NULL, "the %s \"%.60s\" must give its <%s> as a <text>", element->name,
                   name_of(element), name);
    }
}

static int64_t read_count(const struct xml_element *element, const char *label, int64_t least)
{
    static const char only_colour[] = "Default,"; /* as PIPE writes it */
    const char *text = label_of(element, label);

    if (xml_count(element, label) > 1) {
        xml_refuse(element, NULL, "the %s \"%.60s\" has more than one <%s>", element->name,
                   name_of(element), label);
    }
    if (text == NULL) {
        refuse_unread_label(element, label);
        return least;
    }
    const char *digits = text;
    if (strncmp(text, only_colour, strlen(only_colour)) == 0) {
        digits += strlen(only_colour);
    }
    char *end = NULL;
    long long count = strtoll(digits, &end, 10);
    if (end == digits || *end != '\0' || count < least || count > NET_MAX_TOKENS) {
        xml_refuse(xml_child(element, label), NULL,
                   "the %s \"%.60s\" has the <%s> \"%.30s\"; give a whole number from %d to %d",
                   element->name, name_of(element), label, text, (int)least, NET_MAX_TOKENS);
        return least;
    }
    return count;
}

static void refuse_stray_extension(const struct xml_element *element)
{
    static const char *const ours[] = {"fire", "set", "test", "inhibitor"};

    for (size_t i = 0; i < COUNT_OF(ours); i++) {
        const struct xml_element *stray = xml_child(element, ours[i]);
        if (stray != NULL) {
            xml_refuse(stray, NULL,
                       "the %s \"%.60s\" has <%s> outside <toolspecific tool=\"lib1451\">",
                       element->name, name_of(element), ours[i]);
        }
    }
}

/* To ignore any of these would be to run another net than the one that was drawn. */
static void refuse_foreign_meaning(const struct xml_element *element)
{
    static const char *const labels[] = {
        "hlinitialMarking", "hlinscription", "condition",           "signalInputGuards",
        "inputEvents",      "outputEvents",  "signalOutputActions",
    };
    static const char *const attributes[] = {"initialMarking", "inscription", "weight"};
    const char *found = read_count(element, "capacity", 0) > 0 ? "capacity" : NULL;

    refuse_stray_extension(element);
    for (size_t i = 0; i < COUNT_OF(labels); i++) {
        found = xml_child(element, labels[i]) != NULL ? labels[i] : found;
    }
    for (size_t i = 0; i < COUNT_OF(attributes); i++) {
        found = xml_text(element, attributes[i]) != NULL ? attributes[i] : found;
    }
    if (found != NULL) {
        xml_refuse(element, NULL,
                   "the %s \"%.60s\" has %s in a form that standard place/transition nets lack",
                   element->name, name_of(element), found);
    }
}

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
            element->name, name_of(element));
    }
}

/* Files older than the standard have their nodes directly in the <net>. */
static void gather(struct net_reader *reader, const struct xml_element *page)
{
    struct drawn drawn = {.page_top = reader->lowest > 0 ? reader->lowest + PAGE_GAP : 0};

    for (const struct xml_element *at = page->children; at != NULL && xml_ok(at); at = at->next) {
        drawn.element = at;
        if (is_called(at, "place")) {
            add_node(reader, &reader->places, NODE_PLACE, drawn);
        } else if (is_called(at, "transition")) {
            add_node(reader, &reader->transitions, NODE_TRANSITION, drawn);
        } else if (is_called(at, "referencePlace") || is_called(at, "referenceTransition")) {
            add_node(reader, &reader->references, NODE_REFERENCE, drawn);
            refuse_extension(at);
        } else if (is_called(at, "arc")) {
            list_add(&reader->arcs, drawn, NET_MAX_ARCS);
        } else if (is_called(at, "inhibitorArc") || is_called(at, "transportArc")) {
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
                       element->name, name_of(element), attribute, id != NULL ? id : "");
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
               name_of(element), LONGEST_REFERENCE_CHAIN);
    return false;
}

static void check_reference(const struct net_reader *reader, const struct xml_element *element)
{
    struct node node;

    if (follow(reader, element, "ref", &node) &&
        (node.kind == NODE_PLACE) != is_called(element, "referencePlace")) {
        xml_refuse(element, "ref", "the %s \"%.60s\" refers to the other kind of node",
                   element->name, name_of(element));
    }
}

static void read_place(struct net *net, struct drawn drawn)
{
    int64_t initial = read_count(drawn.element, "initialMarking", 0);

    refuse_foreign_meaning(drawn.element);
    net->places[net->place_count++] = (struct place){
        .id = net_keep(net, xml_text(drawn.element, "id")),
        .name = net_keep(net, name_of(drawn.element)),
        .line = drawn.element->line,
        .position = read_position(first_position(drawn.element), drawn.page_top),
        .initial = initial,
        .bound = initial > 1 ? initial : 1,
        .operand = {.good = true, .has_units = true, .units.kind = IEEE1451_UNITS_DIGITAL},
    };
}

static void read_transition(struct net *net, struct drawn drawn)
{
    refuse_foreign_meaning(drawn.element);
    net->transitions[net->transition_count++] = (struct transition){
        .id = net_keep(net, xml_text(drawn.element, "id")),
        .name = net_keep(net, name_of(drawn.element)),
        .line = drawn.element->line,
        .position = read_position(first_position(drawn.element), drawn.page_top),
    };
}

/* Editors mark a special arc by an attribute or a label, under either of two names. */
static const char *editors_arc_type(const struct xml_element *element)
{
    static const char *const names[] = {"type", "arctype"};
    const char *type = NULL;

    for (size_t i = 0; type == NULL && i < COUNT_OF(names); i++) {
        type = xml_text(xml_child(element, names[i]), "value");
        type = type != NULL ? type : label_of(element, names[i]);
        type = type != NULL ? type : xml_text(element, names[i]);
    }
    return type;
}

static enum arc_kind read_arc_kind(const struct xml_element *element, bool from_place)
{
    const struct xml_element *extension = extension_of(element);
    const char *type = editors_arc_type(element);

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
                   name_of(element), type);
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
                   name_of(element), arc->place->name, arc->transition->name);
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
        xml_refuse(element, NULL, "the arc \"%.60s\" joins two %s", name_of(element),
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
        .weight = read_count(element, "inscription", 1),
        .next = transition->arcs,
    };
    transition->arcs = arc;
    refuse_foreign_meaning(element);
    refuse_twin(seen, arc, element);
    read_bends(arc, drawn);
}

void pnml_read_structure(struct net_reader *reader)
{
    const struct xml_element *element = reader->element;
    struct net *net = reader->net;

    net->title = net_keep(net, label_of(element, "name"));
    gather(reader, element);
    if (reader->places.count == 0) {
        xml_refuse(element, NULL, "the net \"%.60s\" has no place", name_of(element));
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
