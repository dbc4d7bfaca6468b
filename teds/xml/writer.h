/* Writes indented XML. Start from {.out = &buffer}. */
#ifndef TEDS_XML_WRITER_H
#define TEDS_XML_WRITER_H

#include "teds/xml/reader.h"

struct xml_writer {
    struct buffer *out;
    const char *open[XML_MAX_DEPTH]; /* the names, which must last until their xml_end() */
    size_t starts[XML_MAX_DEPTH];
    size_t depth;
    bool in_tag;
};

/* Whether XML can hold the bytes as text: UTF-8, with no control character but tab, CR and LF. */
bool xml_can_hold(const void *text, size_t size);

/* Adds text for an attribute or an element. What XML cannot hold becomes U+FFFD. */
void xml_escape(struct buffer *out, const char *text);

/* The root is preceded by the XML declaration. */
void xml_begin(struct xml_writer *writer, const char *name);
void xml_end(struct xml_writer *writer);

/* Ends the element, or takes it back if nothing was put in it. */
void xml_end_or_drop(struct xml_writer *writer);

/* An attribute of the element just begun. */
void xml_put(struct xml_writer *writer, const char *name, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* A line of text inside the open element. */
void xml_put_line(struct xml_writer *writer, const char *text);

#endif
