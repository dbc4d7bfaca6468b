/*
 * Reads the XML files that people write: tolerant of how they are saved, strict in what they say.
 *
 * A document keeps its first mistake, as "FILE:LINE: what is wrong; what is allowed". So a reader
 * can ask for value after value and look at xml_ok() only where it must. A getter returns whether
 * it stored a value; if the attribute is absent or wrong it leaves the default in place. Wherever
 * an element is taken, NULL stands for one that is absent.
 */
#ifndef TEDS_XML_READER_H
#define TEDS_XML_READER_H

#include "support/buffer.h"
#include "teds/quantity/quantity.h"

#define XML_MAX_SIZE (32UL << 20)
#define XML_MAX_DEPTH 64

struct xml_attribute {
    char *name;
    char *value; /* UTF-8, trimmed */
    long line;
};

/* Names are without their namespace. Attributes of the xsi namespace are left out. */
struct xml_element {
    struct xml_document *document;
    char *name;
    long line;
    struct xml_attribute *attributes;
    size_t attribute_count;
    struct buffer text; /* all that stands directly inside, trimmed */
    long text_line;
    struct xml_element *parent;
    struct xml_element *children;
    struct xml_element *next;
};

/*
 * Returns the root, which must be called `root_name`, or NULL. "-" is standard input. Nothing else
 * is ever opened, and entities cannot be declared.
 */
struct xml_element *xml_open(const char *path, const char *root_name, struct failure *failure);

/* The same for bytes in memory; `name` is for messages. A NULL `root_name` takes any root. */
struct xml_element *xml_open_bytes(const char *name, struct ieee1451_bytes bytes,
                                   const char *root_name, struct failure *failure);

/* Frees the document. False if it had a mistake. */
bool xml_close(struct xml_element *root, struct failure *failure);

/* The path that the document was read from, or its name. */
const char *xml_path(const struct xml_element *element);

/* Whether the element's document is without a mistake so far. */
bool xml_ok(const struct xml_element *element);

/* Records a mistake, or prints a warning, at an attribute's line; at the element's for NULL. */
void xml_refuse(const struct xml_element *element, const char *attribute, const char *format, ...)
    PRINTF_LIKE(3, 4);
void xml_warn(const struct xml_element *element, const char *attribute, const char *format, ...)
    PRINTF_LIKE(3, 4);

/*
 * Refuses all that the two lists do not name, with a suggestion. Call it on every element, before
 * the getters. Names are separated by spaces; "name!" is required, a child "name*" may repeat, and
 * the child "#text" allows text. Returns whether the element is there and all is well.
 */
bool xml_allow(const struct xml_element *element, const char *attributes, const char *children);

/* The first child of that name, the next sibling of the same name, and how many there are. */
const struct xml_element *xml_child(const struct xml_element *parent, const char *name);
const struct xml_element *xml_next(const struct xml_element *element);
size_t xml_count(const struct xml_element *parent, const char *name);

/* An attribute's value, or NULL. */
const char *xml_text(const struct xml_element *element, const char *name);

/* Refuses a root whose `version` is not `known`; unset, it is 1. Call it before xml_allow(). */
void xml_version(const struct xml_element *root, const char *what, int known);

bool xml_number(const struct xml_element *element, const char *name, double *value);
bool xml_integer(const struct xml_element *element, const char *name, int64_t least, int64_t most,
                 int64_t *value);
bool xml_flag(const struct xml_element *element, const char *name, bool *value);
bool xml_unit(const struct xml_element *element, const char *name, struct unit *unit);
bool xml_quantity(const struct xml_element *element, const char *name, const struct unit *assumed,
                  double *si);
bool xml_duration(const struct xml_element *element, const char *name, double *seconds);
bool xml_frequency(const struct xml_element *element, const char *name, double *hertz);

/* The place of the value among `words`, separated by spaces. "Event_Sensor" is "event-sensor". */
bool xml_choice(const struct xml_element *element, const char *name, const char *words,
                size_t *index);

#endif
