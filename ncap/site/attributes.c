/* The kinds of attribute that a site's elements share. */
#include "ncap/site/elements.h"

#include "support/clock.h"

#include <string.h>

/* So that sums of times in nanoseconds cannot overflow. */
#define LONGEST_SECONDS (100 * 366 * 86400.0)

const char *site_name(const struct xml_element *element)
{
    const char *name = xml_text(element, "name");

    if (name == NULL) {
        return NULL;
    }
    if (name[strspn(name, "0123456789")] == '\0' || strchr(name, '/') != NULL) {
        xml_refuse(element, "name",
                   "\"%.60s\" cannot be a name; it may not be empty, a number, or hold a /", name);
        return NULL;
    }
    for (const struct xml_element *other = element->parent->children; other != element;
         other = other->next) {
        const char *taken = xml_text(other, "name");
        if (taken != NULL && strcmp(taken, name) == 0) {
            xml_refuse(element, "name", "the name \"%.60s\" is taken by the <%s> on line %ld", name,
                       other->name, other->line);
            return NULL;
        }
    }
    return name;
}

const char *site_resolve(struct site *site, const char *prefix, const char *path)
{
    struct buffer resolved = {0};

    if (path[0] == '/' || path[0] == '\0') {
        buffer_printf(&resolved, "%s%s", prefix, path);
    } else {
        buffer_printf(&resolved, "%s%s/%s", prefix, site->folder, path);
    }
    site->paths = reallocate(site->paths, site->path_count + 1, sizeof *site->paths);
    site->paths[site->path_count++] = resolved.data;
    return resolved.data;
}

const char *site_path(struct site *site, const struct xml_element *element, const char *attribute)
{
    const char *path = xml_text(element, attribute);

    if (path != NULL && path[0] == '\0') {
        xml_refuse(element, attribute, "%s is empty; give a path", attribute);
        return NULL;
    }
    return path != NULL ? site_resolve(site, "", path) : NULL;
}

static bool store_time(const struct xml_element *element, const char *attribute, double seconds,
                       uint64_t *time_ns)
{
    if (seconds < 1e-9 || seconds > LONGEST_SECONDS) {
        xml_refuse(element, attribute,
                   "%s=\"%.60s\" is out of range; it must come to between 1 ns and 100 years",
                   attribute, xml_text(element, attribute));
        return false;
    }
    *time_ns = seconds_to_ns(seconds);
    return true;
}

bool site_period(const struct xml_element *element, const char *attribute, uint64_t *period_ns)
{
    double hertz = 0;

    return xml_frequency(element, attribute, &hertz) &&
           store_time(element, attribute, hertz > 0 ? 1 / hertz : 0, period_ns);
}

bool site_duration(const struct xml_element *element, const char *attribute, uint64_t *duration_ns)
{
    double seconds = 0;

    return xml_duration(element, attribute, &seconds) &&
           store_time(element, attribute, seconds, duration_ns);
}

bool site_priority(const struct xml_element *element, enum ieee1451_priority *priority)
{
    size_t index = 0;
    bool given = xml_choice(element, "priority", "low normal high safety", &index);

    *priority = given ? (enum ieee1451_priority)index : *priority;
    return given;
}

bool site_quantity(const struct xml_element *element, const char *attribute,
                   struct site_quantity *quantity)
{
    struct site_quantity read = {.text = xml_text(element, attribute)};
    struct failure failure;

    if (read.text == NULL) {
        return false;
    }
    if (!measure_parse(read.text, false, &read.value, &failure)) {
        xml_refuse(element, attribute, "%s: %s", attribute, failure.message);
        return false;
    }
    *quantity = read;
    return true;
}

bool site_quantity_fits(const struct site_quantity *quantity, const struct ieee1451_units *units,
                        struct failure *failure)
{
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];
    bool has_symbol = ieee1451_units_symbol(units, symbol);

    if (quantity->text == NULL) {
        return true;
    }
    if (!quantity->value.has_unit) {
        return !has_symbol || strcmp(symbol, "1") == 0 ||
               fail(failure, "\"%.60s\" needs a unit that converts to %s", quantity->text, symbol);
    }
    if (measure_fits(&quantity->value, units)) {
        return true;
    }
    return has_symbol ? fail(failure, "\"%.60s\" does not convert to %s", quantity->text, symbol)
                      : fail(failure, "\"%.60s\" has a unit, where none applies", quantity->text);
}
