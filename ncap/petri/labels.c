/* The labels of a PNML element, as the standard and as editors write them. */
#include "ncap/petri/pnml.h"

#include "support/memory.h"

#include <stdlib.h>
#include <string.h>

bool pnml_is_called(const struct xml_element *element, const char *name)
{
    return strcmp(element->name, name) == 0;
}

/* Editors older than the standard write <value> for <text>. */
const char *pnml_label(const struct xml_element *element, const char *name)
{
    const struct xml_element *label = xml_child(element, name);
    const struct xml_element *text = xml_child(label, "text");

    text = text != NULL ? text : xml_child(label, "value");
    text = text != NULL ? text : label;
    return text != NULL && text->text.size > 0 ? text->text.data : NULL;
}

const char *pnml_name(const struct xml_element *element)
{
    const char *name = pnml_label(element, "name");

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
            is_harmless = is_harmless || pnml_is_called(at, harmless[i]);
        }
        says_more = says_more || !is_harmless;
    }
    if (says_more) {
        xml_refuse(label, NULL, "the %s \"%.60s\" must give its <%s> as a <text>", element->name,
                   pnml_name(element), name);
    }
}

int64_t pnml_count(const struct xml_element *element, const char *label, int64_t least)
{
    static const char only_colour[] = "Default,"; /* as PIPE writes it */
    const char *text = pnml_label(element, label);

    if (xml_count(element, label) > 1) {
        xml_refuse(element, NULL, "the %s \"%.60s\" has more than one <%s>", element->name,
                   pnml_name(element), label);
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
                   element->name, pnml_name(element), label, text, (int)least, NET_MAX_TOKENS);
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
                       element->name, pnml_name(element), ours[i]);
        }
    }
}

/* To ignore any of these would be to run another net than the one that was drawn. */
void pnml_refuse_foreign_meaning(const struct xml_element *element)
{
    static const char *const labels[] = {
        "hlinitialMarking", "hlinscription", "condition",           "signalInputGuards",
        "inputEvents",      "outputEvents",  "signalOutputActions",
    };
    static const char *const attributes[] = {"initialMarking", "inscription", "weight"};
    const char *found = pnml_count(element, "capacity", 0) > 0 ? "capacity" : NULL;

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
                   element->name, pnml_name(element), found);
    }
}

/* Editors mark a special arc by an attribute or a label, under either of two names. */
const char *pnml_arc_type(const struct xml_element *element)
{
    static const char *const names[] = {"type", "arctype"};
    const char *type = NULL;

    for (size_t i = 0; type == NULL && i < COUNT_OF(names); i++) {
        type = xml_text(xml_child(element, names[i]), "value");
        type = type != NULL ? type : pnml_label(element, names[i]);
        type = type != NULL ? type : xml_text(element, names[i]);
    }
    return type;
}
