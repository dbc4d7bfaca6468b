/* <toolspecific tool="lib1451">: signals, events, bounds, guards, delays and output values. */
#include "ncap/petri/pnml.h"

#include "ncap/site/elements.h"
#include "support/clock.h"
#include "support/version.h"

#include <stdio.h>
#include <string.h>

#define TOOL "lib1451"
#define TOOL_VERSION 1
#define DEFAULT_PERIOD_NS (10 * MILLISECOND_NS)
#define HIGHEST_PRIORITY 1000000

enum word_kind {
    WORD_PLACE,
    WORD_INPUT,
    WORD_OUTPUT,
    WORD_EVENT,
    WORD_KINDS
};

/* By words that are ours alone; another tool may well have an <input> or an <event>. */
static bool seems_ours(const struct xml_element *element)
{
    static const struct {
        const char *element;
        const char *attribute;
    } marks[] = {
        {"fire"},          {"inhibitor"},       {"test"},
        {"set", "output"}, {"bound", "tokens"}, {"input", "tag"},
        {"output", "tag"}, {"event", "when"},   {"steps", "rate"},
    };
    const char *tool = xml_text(element, "tool");

    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        const struct xml_element *child = xml_child(element, marks[i].element);
        if (child != NULL && (!marks[i].attribute || xml_text(child, marks[i].attribute))) {
            return true;
        }
    }
    return tool != NULL && strstr(tool, "1451") != NULL;
}

/* To skip a misspelt one as another tool's would be to run the net without its guards. */
static bool is_extension(const struct xml_element *element)
{
    const char *tool = xml_text(element, "tool");
    bool well_named = strcmp(element->name, "toolspecific") == 0;

    if (well_named && tool != NULL && strcasecmp(tool, TOOL) == 0) {
        return true;
    }
    if ((well_named || tool != NULL) && seems_ours(element)) {
        xml_refuse(element, NULL,
                   "<%.30s tool=\"%.30s\"> would be ignored; write <toolspecific tool=\"" TOOL
                   "\">",
                   element->name, tool != NULL ? tool : "");
    }
    return false;
}

const struct xml_element *extension_of(const struct xml_element *element)
{
    const struct xml_element *found = NULL;
    struct failure failure;

    for (const struct xml_element *at = element ? element->children : NULL; at; at = at->next) {
        const char *version = xml_text(at, "version");
        if (!is_extension(at)) {
            continue;
        }
        if (!version_check("<toolspecific>", version ? version : "", TOOL_VERSION, &failure)) {
            xml_refuse(at, NULL, "%s", failure.message);
        } else if (found != NULL) {
            xml_refuse(at, NULL, "join this with the <toolspecific> on line %ld", found->line);
        }
        found = at;
    }
    return found;
}

static bool suits_tag(const char *word)
{
    return word[strspn(word, "0123456789")] != '\0' && strchr(word, '/') == NULL &&
           strlen(word) <= NET_MAX_NAME;
}

static void declare(struct net_reader *reader, const struct xml_element *element, const char *word,
                    enum word_kind kind, size_t index)
{
    if (!suits_tag(word)) {
        xml_refuse(element, NULL,
                   "\"%.60s\" cannot be a name; it may not be empty, a number, hold a / or have "
                   "over %d bytes",
                   word, NET_MAX_NAME);
    } else if (json_object_get(reader->words, word) != NULL) {
        xml_refuse(element, NULL,
                   "the name \"%.60s\" is used twice among the places, signals and events", word);
    }
    size_t code = index * WORD_KINDS + kind;
    json_object_set_new(reader->words, word, json_integer((json_int_t)code));
}

static bool look_up(const struct net_reader *reader, const char *word, enum word_kind *kind,
                    size_t *index)
{
    const json_t *found = json_object_get(reader->words, word);

    *kind = (enum word_kind)(json_integer_value(found) % WORD_KINDS);
    *index = (size_t)json_integer_value(found) / WORD_KINDS;
    return found != NULL;
}

static struct signal *signals_of(const struct net *net, enum word_kind kind)
{
    if (kind == WORD_EVENT) {
        return net->events;
    }
    return kind == WORD_INPUT ? net->inputs : net->outputs;
}

static const struct operand *find_operand(struct scope *scope, const char *name,
                                          struct failure *failure)
{
    const struct net_reader *reader = CONTAINER_OF(scope, struct net_reader, scope);
    enum word_kind kind = WORD_PLACE;
    size_t index = 0;

    if (!look_up(reader, name, &kind, &index)) {
        failure_set(failure, "\"%.60s\" is no input, output, event or place of this net", name);
        return NULL;
    }
    return kind == WORD_PLACE ? &reader->net->places[index].operand
                              : &signals_of(reader->net, kind)[index].operand;
}

static const struct operand *find_nothing(struct scope *scope, const char *name,
                                          struct failure *failure)
{
    (void)scope;
    failure_set(failure, "it must be a constant, so it cannot use \"%.60s\"", name);
    return NULL;
}

/* NULL if the attribute is absent or wrong. */
static struct signal *find_signal(const struct net_reader *reader,
                                  const struct xml_element *element, const char *attribute,
                                  enum word_kind wanted, const char *owner)
{
    const char *name = xml_text(element, attribute);
    enum word_kind kind = WORD_PLACE;
    size_t index = 0;

    if (name == NULL) {
        return NULL;
    }
    if (!look_up(reader, name, &kind, &index) || kind != wanted) {
        xml_refuse(element, attribute, "\"%.60s\": the net has no <%s> named \"%.60s\"", owner,
                   attribute, name);
        return NULL;
    }
    return &signals_of(reader->net, kind)[index];
}

/* NULL if the attribute is absent or wrong. */
static struct formula *read_formula(struct net *net, struct scope *scope,
                                    const struct xml_element *element, const char *attribute,
                                    const char *owner)
{
    const char *text = xml_text(element, attribute);
    struct failure failure;

    if (text == NULL) {
        return NULL;
    }
    struct expression *expression = expression_parse(text, NULL, scope, &failure);
    if (expression == NULL) {
        xml_refuse(element, attribute, "\"%.60s\": %s: %s", owner, attribute, failure.message);
        return NULL;
    }
    struct formula *formula = allocate(1, sizeof *formula);
    *formula = (struct formula){
        .expression = expression,
        .text = net_keep(net, text),
        .owner = owner,
        .line = element->line,
        .next = net->formulas,
    };
    net->formulas = formula;
    return formula;
}

static struct formula *read_constant(struct net *net, const struct xml_element *element,
                                     const char *attribute, struct signal *output)
{
    struct scope nothing = {.find = find_nothing};
    struct formula *formula = read_formula(net, &nothing, element, attribute, output->name);

    if (formula == NULL) {
        return NULL;
    }
    formula->output = output;
    double value = expression_evaluate(formula->expression, 0);
    if (!is_true(value) && !is_false(value)) {
        xml_refuse(element, attribute, "\"%.60s\": %s comes to no number", output->name, attribute);
    }
    return formula;
}

/* An input serves only in expressions, where one called "on" would always be true. */
static void refuse_constant_name(const struct xml_element *input)
{
    const char *name = xml_text(input, "name");
    struct scope nothing = {.find = find_nothing};
    struct failure ignored;
    struct expression *constant = expression_parse(name, NULL, &nothing, &ignored);

    if (constant != NULL) {
        xml_refuse(input, "name", "\"%.60s\" would be read as a constant; give another name", name);
    }
    expression_free(constant);
}

static struct signal *declare_signals(struct net_reader *reader,
                                      const struct xml_element *extension, enum word_kind kind,
                                      size_t *count)
{
    static const struct {
        const char *element;
        const char *attributes;
    } forms[] = {
        [WORD_INPUT] = {"input", "name! tag!"},
        [WORD_OUTPUT] = {"output", "name! tag! safe! default"},
        [WORD_EVENT] = {"event", "name! when!"},
    };
    struct signal *signals = allocate(xml_count(extension, forms[kind].element), sizeof *signals);

    for (const struct xml_element *at = xml_child(extension, forms[kind].element);
         xml_allow(at, forms[kind].attributes, ""); at = xml_next(at)) {
        const char *tag = xml_text(at, "tag");
        if (*count == NET_MAX_SIGNALS) {
            xml_refuse(at, NULL, "a net may have at most %d of <%s>", NET_MAX_SIGNALS, at->name);
        } else if (tag != NULL && (tag[0] == '\0' || strlen(tag) >= IEEE1451_TAG_SIZE)) {
            xml_refuse(at, "tag", "a tag has from 1 to %d bytes", IEEE1451_TAG_SIZE - 1);
        }
        declare(reader, at, xml_text(at, "name"), kind, *count);
        if (kind == WORD_INPUT) {
            refuse_constant_name(at);
        }
        signals[(*count)++] = (struct signal){
            .name = net_keep(reader->net, xml_text(at, "name")),
            .tag = net_keep(reader->net, tag),
            .line = at->line,
        };
    }
    return signals;
}

/* Editors let places share a name, or have any. Such a place goes by its id, or by its number. */
static void declare_places(struct net_reader *reader)
{
    struct net *net = reader->net;
    json_t *shared = json_object();

    for (size_t i = 0; i < net->place_count; i++) {
        const char *name = net->places[i].name;
        json_object_set_new(shared, name, json_boolean(json_object_get(shared, name) != NULL));
    }
    for (size_t i = 0; i < net->place_count; i++) {
        struct place *place = &net->places[i];
        bool named = suits_tag(place->name) && json_is_false(json_object_get(shared, place->name));
        place->word = named ? place->name : place->id;
        if (!suits_tag(place->word)) {
            char numbered[32];
            snprintf(numbered, sizeof numbered, "place-%zu", i + 1);
            place->word = net_keep(net, numbered);
        }
        declare(reader, reader->places.items[i].element, place->word, WORD_PLACE, i);
    }
    json_decref(shared);
}

static void define_signals(struct net_reader *reader, const struct xml_element *extension)
{
    struct net *net = reader->net;
    struct signal *signal = net->events;

    for (const struct xml_element *at = xml_child(extension, "event"); at; at = xml_next(at)) {
        signal->when = read_formula(net, &reader->scope, at, "when", signal->name);
        signal++;
    }
    signal = net->outputs;
    for (const struct xml_element *at = xml_child(extension, "output"); at; at = xml_next(at)) {
        signal->safe = read_constant(net, at, "safe", signal);
        signal->resting = read_constant(net, at, "default", signal);
        signal->resting = signal->resting != NULL ? signal->resting : signal->safe;
        for (const struct signal *other = net->outputs; other < signal; other++) {
            if (strcmp(other->tag, signal->tag) == 0) {
                xml_refuse(at, "tag", "the outputs \"%s\" and \"%s\" have the same tag",
                           other->name, signal->name);
            }
        }
        signal++;
    }
}

static struct formula *read_sets(struct net_reader *reader, const struct xml_element *extension,
                                 const char *owner, bool in_place)
{
    struct formula *first = NULL;
    struct formula **end = &first;

    for (const struct xml_element *at = xml_child(extension, "set");
         xml_allow(at, "output! value!", ""); at = xml_next(at)) {
        struct signal *output = find_signal(reader, at, "output", WORD_OUTPUT, owner);
        struct formula *set = read_formula(reader->net, &reader->scope, at, "value", owner);
        if (output == NULL || set == NULL) {
            break;
        }
        output->by_places = output->by_places || in_place;
        output->by_transitions = output->by_transitions || !in_place;
        if (output->by_places && output->by_transitions) {
            xml_refuse(at, "output",
                       "\"%.60s\": a place sets the output \"%s\", so no transition may", owner,
                       output->name);
        }
        set->output = output;
        *end = set;
        end = &set->next_set;
    }
    return first;
}

static void extend_place(struct net_reader *reader, struct place *place,
                         const struct xml_element *extension)
{
    const struct xml_element *bound = xml_child(extension, "bound");

    xml_allow(extension, "tool version", "bound set*");
    xml_allow(bound, "tokens!", "");
    xml_integer(bound, "tokens", 1, NET_MAX_TOKENS, &place->bound);
    if (place->initial > place->bound) {
        xml_refuse(bound, "tokens",
                   "the place \"%.60s\" starts with %d tokens, over its bound of %d", place->name,
                   (int)place->initial, (int)place->bound);
    }
    place->sets = read_sets(reader, extension, place->name, true);
}

static void extend_transition(struct net_reader *reader, struct transition *transition,
                              const struct xml_element *extension)
{
    const struct xml_element *fire = xml_child(extension, "fire");

    xml_allow(extension, "tool version", "fire set*");
    xml_allow(fire, "guard event delay priority", "");
    transition->guard = read_formula(reader->net, &reader->scope, fire, "guard", transition->name);
    transition->event = find_signal(reader, fire, "event", WORD_EVENT, transition->name);
    site_duration(fire, "delay", &transition->delay_ns);
    xml_integer(fire, "priority", -HIGHEST_PRIORITY, HIGHEST_PRIORITY, &transition->priority);
    transition->sets = read_sets(reader, extension, transition->name, false);
}

void extension_read(struct net_reader *reader)
{
    const struct xml_element *extension = extension_of(reader->element);
    const struct xml_element *steps = xml_child(extension, "steps");
    struct net *net = reader->net;

    reader->scope.find = find_operand;
    xml_allow(extension, "tool version", "steps input* output* event*");
    xml_allow(steps, "rate!", "");
    net->period_ns = DEFAULT_PERIOD_NS;
    if (site_period(steps, "rate", &net->period_ns) && net->period_ns < MILLISECOND_NS) {
        xml_refuse(steps, "rate", "a net takes at most 1000 steps a second");
    }
    declare_places(reader);
    net->inputs = declare_signals(reader, extension, WORD_INPUT, &net->input_count);
    net->outputs = declare_signals(reader, extension, WORD_OUTPUT, &net->output_count);
    net->events = declare_signals(reader, extension, WORD_EVENT, &net->event_count);
    if (xml_ok(reader->element)) {
        define_signals(reader, extension);
    }
    for (size_t i = 0; i < net->place_count && xml_ok(reader->element); i++) {
        extend_place(reader, &net->places[i], extension_of(reader->places.items[i].element));
    }
    for (size_t i = 0; i < net->transition_count && xml_ok(reader->element); i++) {
        extend_transition(reader, &net->transitions[i],
                          extension_of(reader->transitions.items[i].element));
    }
}
