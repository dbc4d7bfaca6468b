/* Holds names and words against lists of those allowed, and suggests the nearest. */
#include "teds/xml/reader.h"

#include <ctype.h>
#include <string.h>

#define LONGEST_COMPARED 48

struct word {
    const char *text;
    size_t size;
    bool required;
    bool repeats;
};

static bool next_word(const char **list, struct word *word)
{
    const char *text = *list + strspn(*list, " ");
    size_t size = strcspn(text, " !*");
    size_t marks = strcspn(text + size, " ");

    *word = (struct word){text, size, memchr(text + size, '!', marks) != NULL,
                          memchr(text + size, '*', marks) != NULL};
    *list = text + size + marks;
    return size > 0;
}

static bool is_word(const struct word *word, const char *name)
{
    return strncmp(word->text, name, word->size) == 0 && name[word->size] == '\0';
}

static bool is_listed(const char *list, const char *name)
{
    for (struct word word; next_word(&list, &word);) {
        if (is_word(&word, name)) {
            return true;
        }
    }
    return false;
}

static int folded(char letter)
{
    return letter == '_' || letter == ' ' ? '-' : tolower((unsigned char)letter);
}

static size_t least(size_t one, size_t other)
{
    return one < other ? one : other;
}

/* The edits between two spellings; swapping neighbours is one, and case is none. */
static size_t distance(const struct word *word, const char *name)
{
    size_t edits[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    size_t size = strlen(name);

    if (size > LONGEST_COMPARED || word->size > LONGEST_COMPARED) {
        return SIZE_MAX;
    }
    for (size_t i = 0; i <= word->size; i++) {
        for (size_t j = 0; j <= size; j++) {
            if (i == 0 || j == 0) {
                edits[i][j] = i + j;
                continue;
            }
            bool differ = folded(word->text[i - 1]) != folded(name[j - 1]);
            edits[i][j] =
                least(least(edits[i - 1][j], edits[i][j - 1]) + 1, edits[i - 1][j - 1] + differ);
            if (i > 1 && j > 1 && word->text[i - 1] == name[j - 2] &&
                word->text[i - 2] == name[j - 1]) {
                edits[i][j] = least(edits[i][j], edits[i - 2][j - 2] + 1);
            }
        }
    }
    return edits[word->size][size];
}

static bool starts_alike(const struct word *word, const char *name)
{
    size_t shared = least(word->size, strlen(name));

    return shared >= 3 && strncmp(word->text, name, shared) == 0;
}

/* Adds " (did you mean X?); allowed: A, B". */
static void add_advice(struct buffer *out, const char *list, const char *name)
{
    struct buffer allowed = {0};
    struct word nearest = {0};
    size_t fewest = SIZE_MAX;

    for (struct word word; next_word(&list, &word);) {
        size_t edits = distance(&word, name);

        if (is_word(&word, "#text")) {
            continue;
        }
        if (edits < fewest && (edits <= (word.size + 2) / 3 || starts_alike(&word, name))) {
            nearest = word;
            fewest = edits;
        }
        buffer_printf(&allowed, "%s%.*s", allowed.size > 0 ? ", " : "", (int)word.size, word.text);
    }
    if (nearest.size > 0) {
        buffer_printf(out, " (did you mean \"%.*s\"?)", (int)nearest.size, nearest.text);
    }
    buffer_printf(out, "; allowed: %s", allowed.size > 0 ? allowed.data : "none");
    buffer_free(&allowed);
}

static void refuse_unknown(const struct xml_element *element, const char *attribute,
                           const char *what, const char *name, const char *list)
{
    struct buffer advice = {0};

    add_advice(&advice, list, name);
    xml_refuse(element, attribute, "unknown %s \"%.60s\"%s", what, name, advice.data);
    buffer_free(&advice);
}

static void check_attributes(const struct xml_element *element, const char *list)
{
    for (size_t i = 0; i < element->attribute_count && xml_ok(element); i++) {
        const char *name = element->attributes[i].name;
        if (!is_listed(list, name)) {
            refuse_unknown(element, name, "attribute", name, list);
        }
    }
    for (struct word word; next_word(&list, &word);) {
        bool found = !word.required;

        for (size_t i = 0; i < element->attribute_count; i++) {
            found = found || is_word(&word, element->attributes[i].name);
        }
        if (!found) {
            xml_refuse(element, NULL, "<%s> lacks an attribute; it needs %.*s=\"...\"",
                       element->name, (int)word.size, word.text);
        }
    }
}

static void check_count(const struct xml_element *element, const struct word *word)
{
    const struct xml_element *first = element->children;

    while (first != NULL && !is_word(word, first->name)) {
        first = first->next;
    }
    if (first == NULL && word->required) {
        xml_refuse(element, NULL, "<%s> lacks an element; it needs <%.*s>", element->name,
                   (int)word->size, word->text);
    }
    if (first != NULL && !word->repeats && xml_next(first) != NULL) {
        xml_refuse(xml_next(first), NULL, "a second <%s>, after that on line %ld; <%s> takes one",
                   first->name, first->line, element->name);
    }
}

static void check_children(const struct xml_element *element, const char *list)
{
    for (const struct xml_element *child = element->children; child != NULL && xml_ok(element);
         child = child->next) {
        if (!is_listed(list, child->name)) {
            refuse_unknown(child, NULL, "element", child->name, list);
        }
    }
    if (element->text.size > 0 && !is_listed(list, "#text")) {
        xml_refuse(element, "#text",
                   "stray text \"%.40s\" in <%s>; values go in attributes, and notes in <!-- -->",
                   element->text.data, element->name);
    }
    for (struct word word; next_word(&list, &word);) {
        check_count(element, &word);
    }
}

bool xml_allow(const struct xml_element *element, const char *attributes, const char *children)
{
    if (element == NULL || !xml_ok(element)) {
        return false;
    }
    check_attributes(element, attributes);
    check_children(element, children);
    return xml_ok(element);
}

bool xml_choice(const struct xml_element *element, const char *name, const char *words,
                size_t *index)
{
    const char *text = xml_text(element, name);
    const char *rest = words;
    struct word word;

    if (text == NULL) {
        return false;
    }
    for (size_t place = 0; next_word(&rest, &word); place++) {
        if (distance(&word, text) == 0) {
            *index = place;
            return true;
        }
    }
    refuse_unknown(element, name, "value", text, words);
    return false;
}
