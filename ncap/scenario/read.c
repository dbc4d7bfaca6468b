/* From a file's bytes to its sites, constants and blocks of steps. */
#include "ncap/scenario/line.h"

#include "support/memory.h"
#include "support/version.h"
#include "teds/xml/encoding.h"

#include <stdlib.h>
#include <string.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define NO_BREAK_SPACE "\xC2\xA0"

#define SCENARIO_VERSION 1

struct reader {
    struct line line;
    struct scenario *scenario;
    struct block *block; /* that steps go to, or NULL */
};

static bool read_version(struct reader *reader)
{
    return version_check("scenario", reader->line.at, SCENARIO_VERSION, reader->line.failure);
}

/* A name that an expression can hold, and that is no word of the language. */
static bool check_name(const char *name, struct failure *failure)
{
    static const char *const taken[] = {"and",   "or",  "not",  "above", "below", "within", "for",
                                        "never", "off", "true", "false", "on",    "between"};

    if (strchr(LETTERS "_", name[0]) == NULL ||
        name[strspn(name, LETTERS "0123456789_-")] != '\0') {
        return fail(failure,
                    "\"%.60s\" will not do as a name: begin with a letter, and go on with letters, "
                    "digits, - and _",
                    name);
    }
    for (size_t i = 0; i < COUNT_OF(taken); i++) {
        if (strcmp(name, taken[i]) == 0) {
            return fail(failure, "\"%s\" is a word of the language; choose another name", name);
        }
    }
    return true;
}

static bool read_site(struct reader *reader)
{
    struct scenario *scenario = reader->scenario;
    struct line *line = &reader->line;

    if (scenario->site_count == SCENARIO_MAX_SITES) {
        return fail(line->failure, "there may be at most %d sites", SCENARIO_MAX_SITES);
    }
    size_t place = scenario->site_count++;
    struct scenario_site *site = &scenario->sites[place];
    site->origin = line->origin;
    if (!line_word(line, "a name", &site->name) || !line_path(line, &site->path) ||
        !line_end(line) || !check_name(site->name, line->failure)) {
        return false;
    }
    const struct scenario_site *first =
        &scenario->sites[scenario_site(scenario, site->name, strlen(site->name))];
    return first == site || fail(line->failure, "there is already a site \"%s\", at %s:%ld",
                                 site->name, first->origin.path, first->origin.line);
}

static bool read_constant(struct reader *reader, struct constant *constant)
{
    struct line *line = &reader->line;

    if (!line_word(line, "a name", &constant->name) || !check_name(constant->name, line->failure)) {
        return false;
    }
    if (scenario_constant(reader->scenario, constant->name) != NULL) {
        return fail(line->failure, "there is already a constant \"%s\"", constant->name);
    }
    if (reader->scenario->constant_count == SCENARIO_MAX_NAMES) {
        return fail(line->failure, "there may be at most %d constants", SCENARIO_MAX_NAMES);
    }
    constant->is_hex = uses_hex(line->at);
    return (line_accept(line, "=") || line_refuse(line, "=")) &&
           line_constant(line, &constant->operand) && line_end(line);
}

static bool read_let(struct reader *reader)
{
    struct scenario *scenario = reader->scenario;
    struct constant constant = {0};

    if (!read_constant(reader, &constant)) {
        free(constant.name);
        return false;
    }
    scenario->constants =
        reallocate(scenario->constants, scenario->constant_count + 1, sizeof constant);
    scenario->constants[scenario->constant_count++] = constant;
    return true;
}

static bool read_before(struct reader *reader)
{
    reader->block = &reader->scenario->before;
    reader->block->origin = reader->line.origin;
    return line_end(&reader->line);
}

static bool begin_block(struct reader *reader, struct blocks *blocks, const char *name)
{
    const struct block *other = block_named(blocks, name);
    struct failure *failure = reader->line.failure;

    if (other != NULL) {
        return fail(failure, "the name \"%.200s\" is already used, at %s:%ld", name,
                    other->origin.path, other->origin.line);
    }
    if (blocks->count == SCENARIO_MAX_NAMES) {
        return fail(failure, "a file may have at most %d of these", SCENARIO_MAX_NAMES);
    }
    blocks->items = reallocate(blocks->items, blocks->count + 1, sizeof *blocks->items);
    reader->block = &blocks->items[blocks->count++];
    *reader->block = (struct block){.name = copy_text(name), .origin = reader->line.origin};
    return true;
}

static bool read_heading(struct reader *reader, struct blocks *blocks, const char *wanted)
{
    char *name = NULL;
    bool ok = line_rest(&reader->line, wanted, &name) && begin_block(reader, blocks, name);

    free(name);
    return ok;
}

static bool read_steps(struct reader *reader)
{
    return read_heading(reader, &reader->scenario->lists, "a name");
}

static bool read_test(struct reader *reader)
{
    return read_heading(reader, &reader->scenario->tests, "a title");
}

static bool read_step(struct reader *reader)
{
    struct block *block = reader->block;
    struct step step;
    bool ok = step_read(&step, &reader->line);

    if (ok && block == NULL) {
        ok = fail(reader->line.failure, "a step needs a line above it that begins with test, "
                                        "before or steps");
    }
    if (!ok) {
        step_free(&step);
        return false;
    }
    block->steps = reallocate(block->steps, block->count + 1, sizeof step);
    block->steps[block->count++] = step;
    return true;
}

static bool read_line(struct reader *reader)
{
    static const struct {
        const char *word;
        const char *form;
        bool (*read)(struct reader *reader);
    } headings[] = {
        {"version", "version 1", read_version}, {"site", "site NAME FILE", read_site},
        {"let", "let NAME = VALUE", read_let},  {"before", "before", read_before},
        {"steps", "steps NAME", read_steps},    {"test", "test TITLE", read_test},
    };

    for (size_t i = 0; i < COUNT_OF(headings); i++) {
        if (line_accept(&reader->line, headings[i].word)) {
            reader->line.form = headings[i].form;
            return headings[i].read(reader);
        }
    }
    return *reader->line.at == '\0' || read_step(reader);
}

/* A title, or the name of a list, is free text: it may hold an apostrophe, or "#3". */
static bool has_free_text(const char *text)
{
    struct line line = {.at = text};

    return line_accept(&line, "test") || line_accept(&line, "steps") || line_accept(&line, "do");
}

static size_t length_before_comment(const char *text)
{
    size_t length = 0;

    if (has_free_text(text)) {
        const char *comment = strstr(text, " # ");
        return comment != NULL ? (size_t)(comment - text) : strlen(text);
    }
    for (char quote = '\0'; text[length] != '\0' && (text[length] != '#' || quote); length++) {
        if (text[length] == quote) {
            quote = '\0';
        } else if (quote == '\0' && strchr("\"'", text[length]) != NULL) {
            quote = text[length];
        }
    }
    return length;
}

static const char *trim(char *text)
{
    text += strspn(text, " ");
    size_t length = length_before_comment(text);

    while (length > 0 && text[length - 1] == ' ') {
        length--;
    }
    text[length] = '\0';
    return text;
}

static void make_spaces_plain(struct buffer *text)
{
    size_t size = 0;

    for (size_t i = 0; i < text->size; i++) {
        bool is_wide = strncmp(text->data + i, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)) == 0;
        i += is_wide;
        text->data[size++] = (char)(is_wide || text->data[i] == '\t' ? ' ' : text->data[i]);
    }
    buffer_truncate(text, size);
}

bool scenario_read(struct scenario *scenario, const char *path, struct ieee1451_bytes bytes,
                   struct failure *failure)
{
    struct reader reader = {
        .line = {.origin.path = path, .scenario = scenario, .failure = failure},
        .scenario = scenario,
    };
    struct buffer text = {0};
    bool ok = xml_decode(path, bytes, &text, failure);

    scenario->path = path;
    make_spaces_plain(&text);
    for (char *rest = text.data; ok && rest != NULL;) {
        reader.line.origin.line++;
        reader.line.at = trim(strsep(&rest, "\n"));
        ok = read_line(&reader) || fail_at(&reader.line.origin, failure);
    }
    buffer_free(&text);
    return ok;
}
