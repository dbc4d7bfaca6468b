/* Finds elements, and reads attributes as the types that they stand for. */
#include "teds/xml/reader.h"

#include "support/version.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const struct xml_element *first_named(const struct xml_element *element, const char *name)
{
    while (element != NULL && strcmp(element->name, name) != 0) {
        element = element->next;
    }
    return element;
}

const struct xml_element *xml_child(const struct xml_element *parent, const char *name)
{
    return parent != NULL ? first_named(parent->children, name) : NULL;
}

const struct xml_element *xml_next(const struct xml_element *element)
{
    return element != NULL ? first_named(element->next, element->name) : NULL;
}

size_t xml_count(const struct xml_element *parent, const char *name)
{
    size_t count = 0;

    for (const struct xml_element *child = xml_child(parent, name); child != NULL;
         child = xml_next(child)) {
        count++;
    }
    return count;
}

const char *xml_text(const struct xml_element *element, const char *name)
{
    for (size_t i = 0; element != NULL && i < element->attribute_count; i++) {
        if (strcmp(element->attributes[i].name, name) == 0) {
            return element->attributes[i].value;
        }
    }
    return NULL;
}

static bool refused(const struct xml_element *element, const char *name,
                    const struct failure *failure)
{
    xml_refuse(element, name, "%s", failure->message);
    return false;
}

static bool read_with(bool (*parse)(const char *text, double *value, struct failure *failure),
                      const struct xml_element *element, const char *name, double *value)
{
    const char *text = xml_text(element, name);
    struct failure failure;
    double parsed;

    if (text == NULL) {
        return false;
    }
    if (!parse(text, &parsed, &failure)) {
        return refused(element, name, &failure);
    }
    *value = parsed;
    return true;
}

void xml_version(const struct xml_element *root, const char *what, int known)
{
    const char *version = xml_text(root, "version");
    struct failure failure;

    if (!version_check(what, version != NULL ? version : "1", known, &failure)) {
        xml_refuse(root, "version", "%s", failure.message);
    }
}

bool xml_number(const struct xml_element *element, const char *name, double *value)
{
    return read_with(number_parse, element, name, value);
}

bool xml_duration(const struct xml_element *element, const char *name, double *seconds)
{
    return read_with(duration_parse, element, name, seconds);
}

bool xml_frequency(const struct xml_element *element, const char *name, double *hertz)
{
    return read_with(frequency_parse, element, name, hertz);
}

bool xml_integer(const struct xml_element *element, const char *name, int64_t least, int64_t most,
                 int64_t *value)
{
    double number;

    if (!xml_number(element, name, &number)) {
        return false;
    }
    if (number != rint(number) || number < (double)least || number > (double)most ||
        number >= (double)INT64_MAX) {
        xml_refuse(element, name,
                   "%.60s does not fit; allowed: a whole number from %" PRId64 " to %" PRId64,
                   xml_text(element, name), least, most);
        return false;
    }
    *value = (int64_t)number;
    return true;
}

bool xml_flag(const struct xml_element *element, const char *name, bool *value)
{
    size_t index;

    if (!xml_choice(element, name, "false true no yes 0 1", &index)) {
        return false;
    }
    *value = index % 2 == 1;
    return true;
}

bool xml_unit(const struct xml_element *element, const char *name, struct unit *unit)
{
    const char *text = xml_text(element, name);
    struct failure failure;
    struct unit parsed;

    if (text == NULL) {
        return false;
    }
    if (!unit_parse_defining(text, &parsed, &failure)) {
        return refused(element, name, &failure);
    }
    *unit = parsed;
    return true;
}

bool xml_quantity(const struct xml_element *element, const char *name, const struct unit *assumed,
                  double *si)
{
    const char *text = xml_text(element, name);
    struct failure failure;

    return text != NULL &&
           (quantity_parse(text, assumed, si, &failure) || refused(element, name, &failure));
}
