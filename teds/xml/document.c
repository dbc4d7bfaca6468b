/* Builds the tree from libxml2's events, and keeps the first mistake. */
#include "teds/xml/reader.h"

#include "support/files.h"
#include "support/memory.h"
#include "teds/xml/encoding.h"

#include <libxml/parser.h>
#include <libxml/parserInternals.h>
#include <stdlib.h>
#include <string.h>

#define SPACES " \t\n\r"
#define XSI_NAMESPACE "http://www.w3.org/2001/XMLSchema-instance"
#define MOST_ELEMENTS 1000000

/* Past these, libxml2's time grows with the square. */
#define MOST_ATTRIBUTES 128
#define MOST_NAMESPACES 128
#define MOST_NAMES 10000

struct xml_document {
    char *name;
    bool failed;
    struct failure failure;
};

struct builder {
    xmlParserCtxt *parser;
    struct xml_document *document;
    struct xml_element *root;
    struct xml_element *open;
    struct xml_element **link; /* where the next element goes */
    const char *unread;        /* by the parser */
    long skipped_lines;
    int depth;
    size_t count;
};

/* How SAX2 lays out each attribute. */
struct sax_attribute {
    const char *name;
    const char *prefix;
    const char *uri;
    const char *value;
    const char *value_end;
};

static void record(struct xml_document *document, long line, const char *message)
{
    if (!document->failed) {
        failure_set(&document->failure, "%s:%ld: %s", document->name, line, message);
        document->failed = true;
    }
}

static long present_line(const struct builder *builder)
{
    return builder->parser->input->line + builder->skipped_lines;
}

/* The parser counts lines up to `end`; this is the line of something before that. */
static long line_of(const struct builder *builder, const char *start, const char *end)
{
    long line = present_line(builder);

    for (; start < end; start++) {
        line -= *start == '\n';
    }
    return line;
}

static void stop(struct builder *builder, const char *message)
{
    record(builder->document, present_line(builder), message);
    xmlStopParser(builder->parser);
}

static char *trimmed_copy(const char *start, const char *end)
{
    while (start < end && strchr(SPACES, *start) != NULL) {
        start++;
    }
    while (start < end && strchr(SPACES, end[-1]) != NULL) {
        end--;
    }
    return copy_bytes(start, (size_t)(end - start));
}

static void add_attributes(struct builder *builder, const struct sax_attribute *given, size_t count)
{
    struct xml_element *element = builder->open;
    const char *base = (const char *)builder->parser->input->base;
    const char *end = (const char *)builder->parser->input->cur;
    const char *tag = memrchr(base, '<', (size_t)(end - base));

    element->line = line_of(builder, tag != NULL ? tag : end, end);
    element->attributes = allocate(count, sizeof *element->attributes);
    for (; count > 0; count--, given++) {
        if (given->uri != NULL && strcmp(given->uri, XSI_NAMESPACE) == 0) {
            continue;
        }
        if (xml_text(element, given->name) != NULL) {
            stop(builder, "an attribute is given twice, under two prefixes; keep one");
            return;
        }
        /* A value that needed no decoding still lies in the input. */
        bool in_place = (uintptr_t)given->value - (uintptr_t)base < (uintptr_t)(end - base);
        element->attributes[element->attribute_count++] = (struct xml_attribute){
            .name = copy_text(given->name),
            .value = trimmed_copy(given->value, given->value_end),
            .line = in_place ? line_of(builder, given->value, end) : element->line,
        };
    }
}

static void on_start(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     int defaulted_count, const xmlChar **attributes)
{
    struct builder *builder = context;

    (void)prefix, (void)uri, (void)namespace_count, (void)namespaces, (void)defaulted_count;
    if (++builder->depth > XML_MAX_DEPTH) {
        stop(builder, "elements are nested too deeply; 64 levels are allowed");
        return;
    }
    if (++builder->count > MOST_ELEMENTS) {
        stop(builder, "too many elements; a million are allowed");
        return;
    }
    /* The parser keeps a prefix and a URI for each. */
    if (builder->parser->nsNr > 2 * MOST_NAMESPACES) {
        stop(builder, "too many namespaces; 128 may be in force at once");
        return;
    }
    struct xml_element *element = allocate(1, sizeof *element);
    element->document = builder->document;
    element->name = copy_text((const char *)name);
    element->parent = builder->open;
    *builder->link = element;
    builder->link = &element->children;
    builder->open = element;
    add_attributes(builder, (const void *)attributes, (size_t)attribute_count);
}

static void on_end(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    struct builder *builder = context;
    struct buffer *text = &builder->open->text;

    (void)name, (void)prefix, (void)uri;
    while (text->size > 0 && strchr(SPACES, text->data[text->size - 1]) != NULL) {
        buffer_truncate(text, text->size - 1);
    }
    builder->link = &builder->open->next;
    builder->open = builder->open->parent;
    builder->depth--;
}

static void on_text(void *context, const xmlChar *characters, int size)
{
    struct builder *builder = context;
    struct xml_element *element = builder->open;
    const char *start = (const char *)characters;
    const char *end = start + size;

    /* After a root tag that is not well-formed, libxml2 still passes on text. */
    if (element == NULL) {
        return;
    }
    if (element->text.size == 0) {
        while (start < end && strchr(SPACES, *start) != NULL) {
            start++;
        }
        element->text_line = line_of(builder, start, end);
    }
    if (start < end) {
        buffer_add(&element->text, start, (size_t)(end - start));
    }
}

static void on_doctype(void *context, const xmlChar *name, const xmlChar *public_id,
                       const xmlChar *system_id)
{
    struct builder *builder = context;

    (void)name, (void)public_id, (void)system_id;
    if (*builder->parser->input->cur == '[') {
        stop(builder, "a DOCTYPE may not declare entities or defaults; write the values in place");
    }
}

static void on_error(void *context, xmlError *error)
{
    struct builder *builder = context;
    struct failure problem;
    const char *message = error->message != NULL ? error->message : "";

    if (error->level >= XML_ERR_ERROR || error->code == XML_WAR_UNDECLARED_ENTITY) {
        failure_set(&problem, "not well-formed XML: %.*s%s", (int)strcspn(message, "\n"), message,
                    error->code == XML_ERR_ENTITYREF_SEMICOL_MISSING ||
                            strstr(message, "EntityRef") != NULL
                        ? "; write & as &amp;"
                        : "");
        record(builder->document, error->line + builder->skipped_lines, problem.message);
    }
}

/* Left to itself, libxml2 would go on to the end after a mistake. */
static int on_read(void *context, char *out, int room)
{
    struct builder *builder = context;

    if (builder->parser != NULL && xmlDictSize(builder->parser->dict) > MOST_NAMES) {
        record(builder->document, present_line(builder),
               "too many different names; 10000 are allowed");
    }
    size_t size = builder->document->failed ? 0 : strnlen(builder->unread, (size_t)room);
    memcpy(out, builder->unread, size);
    builder->unread += size;
    return (int)size;
}

/* No value may hold a "<", so the next one ends the count whatever state the parser is in. */
static size_t count_attributes(const char *tag)
{
    size_t count = 0;
    char quote = '\0';

    for (const char *at = tag + 1; *at != '\0' && *at != '<' && (quote != '\0' || *at != '>');
         at++) {
        if (*at == quote) {
            quote = '\0';
        } else if (quote == '\0' && (*at == '"' || *at == '\'')) {
            quote = *at;
            count++;
        }
    }
    return count;
}

/* libxml2 compares a tag's attributes with each other before it tells of any. */
static void refuse_crowded_tags(struct builder *builder, const char *text)
{
    long line = builder->skipped_lines + 1;

    for (; *text != '\0'; text++) {
        line += *text == '\n';
        if (*text == '<' && text[1] != '!' && text[1] != '?' &&
            count_attributes(text) > MOST_ATTRIBUTES) {
            record(builder->document, line, "too many attributes; an element may have 128");
            return;
        }
    }
}

static void parse(struct builder *builder, const char *text)
{
    /* Editors leave blank lines before the declaration, where XML allows none. */
    for (; *text != '\0' && strchr(SPACES, *text) != NULL; text++) {
        builder->skipped_lines += *text == '\n';
    }
    if (*text != '<') {
        record(builder->document, builder->skipped_lines + 1,
               *text == '\0' ? "the file is empty" : "this is not XML, which starts with <");
        return;
    }
    refuse_crowded_tags(builder, text);
    builder->unread = text;
    builder->parser =
        xmlCreateIOParserCtxt(NULL, NULL, on_read, NULL, builder, XML_CHAR_ENCODING_NONE);
    if (builder->parser == NULL) {
        record(builder->document, 1, "out of memory");
        return;
    }
    xmlCtxtUseOptions(builder->parser, XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_IGNORE_ENC);
    /* With no handler that loads a subset or finds an entity, there is only this file. */
    *builder->parser->sax = (xmlSAXHandler){
        .initialized = XML_SAX2_MAGIC,
        .internalSubset = on_doctype,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .serror = (xmlStructuredErrorFunc)on_error,
    };
    builder->parser->userData = builder;
    if (xmlParseDocument(builder->parser) != 0 || builder->root == NULL) {
        record(builder->document, present_line(builder), "not well-formed XML");
    }
    xmlFreeParserCtxt(builder->parser);
}

static void free_elements(struct xml_element *element)
{
    while (element != NULL) {
        struct xml_element *next = element->next;

        for (size_t i = 0; i < element->attribute_count; i++) {
            free(element->attributes[i].name);
            free(element->attributes[i].value);
        }
        free_elements(element->children);
        buffer_free(&element->text);
        free(element->attributes);
        free(element->name);
        free(element);
        element = next;
    }
}

static bool finish(struct xml_document *document, struct xml_element *root, struct failure *failure)
{
    bool ok = !document->failed;

    if (!ok) {
        *failure = document->failure;
    }
    free_elements(root);
    free(document->name);
    free(document);
    return ok;
}

struct xml_element *xml_open_bytes(const char *name, struct ieee1451_bytes bytes,
                                   const char *root_name, struct failure *failure)
{
    struct buffer text = {0};
    struct xml_document *document = allocate(1, sizeof *document);
    struct builder builder = {.document = document, .link = &builder.root};

    document->name = copy_text(name);
    document->failed = !xml_decode(name, bytes, &text, &document->failure);
    if (!document->failed) {
        parse(&builder, buffer_text(&text));
    }
    buffer_free(&text);
    if (builder.root != NULL && root_name != NULL && strcmp(builder.root->name, root_name) != 0) {
        xml_refuse(builder.root, NULL, "the root element is <%.60s>; it must be <%s>",
                   builder.root->name, root_name);
    }
    if (document->failed || builder.root == NULL) {
        finish(document, builder.root, failure);
        return NULL;
    }
    return builder.root;
}

struct xml_element *xml_open(const char *path, const char *root_name, struct failure *failure)
{
    struct buffer content = {0};
    struct xml_element *root = NULL;

    if (file_read(path, XML_MAX_SIZE, &content, failure)) {
        const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
        root = xml_open_bytes(name, buffer_bytes(&content), root_name, failure);
    }
    buffer_free(&content);
    return root;
}

bool xml_close(struct xml_element *root, struct failure *failure)
{
    return finish(root->document, root, failure);
}

const char *xml_path(const struct xml_element *element)
{
    return element->document->name;
}

bool xml_ok(const struct xml_element *element)
{
    return !element->document->failed;
}

static long line_at(const struct xml_element *element, const char *attribute)
{
    for (size_t i = 0; attribute != NULL && i < element->attribute_count; i++) {
        if (strcmp(element->attributes[i].name, attribute) == 0) {
            return element->attributes[i].line;
        }
    }
    return attribute != NULL && strcmp(attribute, "#text") == 0 ? element->text_line
                                                                : element->line;
}

void xml_refuse(const struct xml_element *element, const char *attribute, const char *format, ...)
{
    struct buffer message = {0};
    va_list arguments;

    if (attribute != NULL && xml_text(element, attribute) != NULL) {
        buffer_printf(&message, "<%.60s %.60s>: ", element->name, attribute);
    }
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    record(element->document, line_at(element, attribute), buffer_text(&message));
    buffer_free(&message);
}

void xml_warn(const struct xml_element *element, const char *attribute, const char *format, ...)
{
    struct buffer message = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    report("%s:%ld: warning: %s", element->document->name, line_at(element, attribute),
           buffer_text(&message));
    buffer_free(&message);
}
