/* From text to nodes, by recursive descent. */
#include "ncap/expression/node.h"

#include "support/memory.h"
#include "teds/quantity/quantity.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define SPACES " \t\r\n"

struct parser {
    const char *at;
    struct scope *scope;
    struct failure *failure;
    struct expression *expression;
    size_t capacity;
    unsigned depth;
};

/* From the loosest to the tightest. Where one operator begins another, the longer comes first. */
static const struct level {
    const char *operators[9];
    bool chains;
} levels[] = {
    {{"or"}, true},
    {{"and"}, true},
    {{"==", "!=", "<=", ">=", "<", ">", "above", "below"}, false},
    {{"&"}, true},
    {{"+", "-"}, true},
    {{"*", "/"}, true},
};

/* "not" takes a whole comparison. */
#define COMPARISON_LEVEL 2

static bool parse_level(struct parser *parser, size_t level);

static bool starts_word(char byte)
{
    return isalpha((unsigned char)byte) || byte == '_' || (unsigned char)byte >= 0x80;
}

static size_t word_length(const char *text)
{
    size_t length = 0;

    while (starts_word(text[length]) ||
           (length > 0 && text[length] != '\0' && strchr(DIGITS "-/:.", text[length]) != NULL)) {
        length++;
    }
    return length;
}

static bool is_word(const char *text, const char *word)
{
    return word_length(text) == strlen(word) && strncmp(text, word, strlen(word)) == 0;
}

/* These are neither names nor units. */
static bool is_keyword(const char *text)
{
    static const char *const keywords[] = {"and",   "or", "not", "above",  "below", "true",
                                           "false", "on", "off", "within", "for",   "between"};

    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        if (is_word(text, keywords[i])) {
            return true;
        }
    }
    return false;
}

bool expression_is_name(const char *text)
{
    return text[0] != '\0' && text[word_length(text)] == '\0' && !is_keyword(text);
}

static void advance(struct parser *parser, size_t length)
{
    parser->at += length;
    parser->at += strspn(parser->at, SPACES);
}

static bool accept(struct parser *parser, const char *token)
{
    bool found = starts_word(token[0]) ? is_word(parser->at, token)
                                       : strncmp(parser->at, token, strlen(token)) == 0;

    if (found) {
        advance(parser, strlen(token));
    }
    return found;
}

static bool refuse_here(const struct parser *parser, const char *wanted)
{
    if (*parser->at == '\0') {
        return fail(parser->failure, "%s is missing at the end", wanted);
    }
    return fail(parser->failure, "%s should come before \"%.30s\"", wanted, parser->at);
}

static uint16_t last_place(const struct parser *parser)
{
    return (uint16_t)(parser->expression->count - 1);
}

/* Each node takes a character of the text, so the limit on that bounds their number. */
static bool add_node(struct parser *parser, struct node node)
{
    struct expression *expression = parser->expression;

    if (expression->count == parser->capacity) {
        parser->capacity = 2 * parser->capacity + 4;
        expression->nodes = reallocate(expression->nodes, parser->capacity, sizeof node);
    }
    if (node.operation != NULL || node.source != NULL) {
        node.result.value = (double)NAN;
    }
    expression->nodes[expression->count++] = node;
    return true;
}

static bool add_number(struct parser *parser, double number, const struct unit *unit)
{
    enum sense sense = unit->offset != 0 ? SENSE_DEGREES : SENSE_AMOUNT;
    const struct operand result = {number, true, true, unit->si, sense};

    return add_node(parser, (struct node){.number = number, .result = result});
}

static size_t digits_length(const char *text)
{
    size_t length = *text == '-';

    if (text[length] == '0' && tolower((unsigned char)text[length + 1]) == 'x') {
        return length + 2 + strspn(text + length + 2, DIGITS "abcdefABCDEF");
    }
    length += strspn(text + length, DIGITS ".");
    if (tolower((unsigned char)text[length]) == 'e') {
        size_t sign = text[length + 1] == '-' || text[length + 1] == '+';
        size_t exponent = strspn(text + length + 1 + sign, DIGITS);
        length += exponent > 0 ? 1 + sign + exponent : 0;
    }
    return length;
}

static char *take_text(struct parser *parser, size_t length)
{
    char *text = copy_bytes(parser->at, length);

    advance(parser, length);
    return text;
}

static bool parse_number(struct parser *parser)
{
    struct unit unit = no_unit;
    double number = 0;
    char *digits = take_text(parser, digits_length(parser->at));
    bool ok = number_parse(digits, &number, parser->failure);

    free(digits);
    if (ok && (starts_word(*parser->at) || *parser->at == '%') && !is_keyword(parser->at)) {
        char *symbol = take_text(parser, strcspn(parser->at, SPACES "(),<>=!&+}#"));
        ok = unit_parse(symbol, &unit, parser->failure);
        free(symbol);
    }
    number = number * unit.scale + unit.offset;
    if (ok && !isfinite(number)) {
        return fail(parser->failure, "a number is too large");
    }
    return ok && add_number(parser, number, &unit);
}

/* NULL if the quote is not closed. */
static char *take_quoted(struct parser *parser)
{
    const char *end = strchr(parser->at + 1, *parser->at);

    if (end == NULL) {
        failure_set(parser->failure, "the quote at %.30s is not closed", parser->at);
        return NULL;
    }
    char *text = copy_bytes(parser->at + 1, (size_t)(end - parser->at - 1));
    advance(parser, (size_t)(end + 1 - parser->at));
    return text;
}

static bool add_name(struct parser *parser, const struct operand *source)
{
    return source != NULL && add_node(parser, (struct node){.source = source});
}

static bool parse_question(struct parser *parser, const char *name)
{
    char *text = take_quoted(parser);
    bool ok = text != NULL && (accept(parser, ")") || refuse_here(parser, "a )")) &&
              add_name(parser, parser->scope->ask(parser->scope, name, text, parser->failure));

    free(text);
    return ok;
}

static bool refuse_function(const struct parser *parser, const char *name)
{
    struct buffer functions = {0};

    operation_list_functions(&functions);
    failure_set(parser->failure, "there is no function \"%.60s\"; there are %s", name,
                functions.data);
    buffer_free(&functions);
    return false;
}

static bool parse_call(struct parser *parser, const char *name)
{
    struct node node = {.operation = operation_find(name, strlen(name))};

    if (node.operation == NULL) {
        bool is_question = *parser->at == '"' && parser->scope->ask != NULL;
        return is_question ? parse_question(parser, name) : refuse_function(parser, name);
    }
    const char *letters = node.operation->arguments;
    bool more = true;
    while (more && letters[node.argument_count] != '\0') {
        if (!parse_level(parser, 0)) {
            return false;
        }
        node.arguments[node.argument_count++] = last_place(parser);
        more = accept(parser, ",");
    }
    if (!more && !accept(parser, ")")) {
        return refuse_here(parser, "a )");
    }
    if (more || islower((unsigned char)letters[node.argument_count])) {
        size_t count = strlen(letters);
        return fail(parser->failure, "%s() takes %zu value%s", name, count, count > 1 ? "s" : "");
    }
    return add_node(parser, node);
}

static bool parse_name(struct parser *parser)
{
    bool is_quoted = *parser->at == '\'';
    char *name = is_quoted ? take_quoted(parser) : take_text(parser, word_length(parser->at));
    bool ok = name != NULL;

    if (ok && !is_quoted && accept(parser, "(")) {
        ok = parse_call(parser, name);
    } else if (ok) {
        ok = add_name(parser, parser->scope->find(parser->scope, name, parser->failure));
    }
    free(name);
    return ok;
}

static bool add_prefix(struct parser *parser, const char *name)
{
    return add_node(parser, (struct node){
                                .operation = operation_find(name, strlen(name)),
                                .arguments = {last_place(parser)},
                                .argument_count = 1,
                            });
}

static bool starts_number(const char *text)
{
    text += *text == '-';
    text += *text == '.';
    return isdigit((unsigned char)*text) != 0;
}

static bool parse_value(struct parser *parser)
{
    if (starts_number(parser->at)) {
        return parse_number(parser);
    }
    if (accept(parser, "-")) {
        return parse_level(parser, COUNT_OF(levels)) && add_prefix(parser, "negate");
    }
    if (accept(parser, "not")) {
        return parse_level(parser, COMPARISON_LEVEL) && add_prefix(parser, "not");
    }
    if (accept(parser, "(")) {
        return parse_level(parser, 0) && (accept(parser, ")") || refuse_here(parser, "a )"));
    }
    if (accept(parser, "true") || accept(parser, "on")) {
        return add_number(parser, 1, &no_unit);
    }
    if (accept(parser, "false") || accept(parser, "off")) {
        return add_number(parser, 0, &no_unit);
    }
    if (*parser->at == '\'' || (starts_word(*parser->at) && !is_keyword(parser->at))) {
        return parse_name(parser);
    }
    return refuse_here(parser, "a value");
}

static bool parse_nested(struct parser *parser)
{
    if (parser->depth == EXPRESSION_MAX_DEPTH) {
        return fail(parser->failure, "it is nested more than %d deep", EXPRESSION_MAX_DEPTH);
    }
    parser->depth++;
    bool ok = parse_value(parser);
    parser->depth--;
    return ok;
}

static const struct operation *accept_operator(struct parser *parser, const struct level *level)
{
    for (const char *const *name = level->operators; *name != NULL; name++) {
        if (accept(parser, *name)) {
            return operation_find(*name, strlen(*name));
        }
    }
    return NULL;
}

static bool parse_level(struct parser *parser, size_t level)
{
    if (level == COUNT_OF(levels)) {
        return parse_nested(parser);
    }
    if (!parse_level(parser, level + 1)) {
        return false;
    }
    for (size_t count = 0;; count++) {
        struct node node = {
            .operation = accept_operator(parser, &levels[level]),
            .arguments = {last_place(parser)},
            .argument_count = 2,
        };
        if (node.operation == NULL) {
            return level != COMPARISON_LEVEL || *parser->at != '=' ||
                   fail(parser->failure, "write == to compare");
        }
        if (count > 0 && !levels[level].chains) {
            return fail(parser->failure, "comparisons do not chain; join them with \"and\"");
        }
        if (!parse_level(parser, level + 1)) {
            return false;
        }
        node.arguments[1] = last_place(parser);
        add_node(parser, node);
    }
}

struct expression *expression_parse(const char *text, const char **rest, struct scope *scope,
                                    struct failure *failure)
{
    if (strnlen(text, EXPRESSION_MAX_SIZE + 1) > EXPRESSION_MAX_SIZE) {
        failure_set(failure, "an expression may have at most %d bytes", EXPRESSION_MAX_SIZE);
        return NULL;
    }
    struct parser parser = {text, scope, failure, allocate(1, sizeof *parser.expression)};

    advance(&parser, 0);
    bool ok = parse_level(&parser, 0) &&
              (rest != NULL || *parser.at == '\0' || refuse_here(&parser, "an operator")) &&
              expression_check(parser.expression, NULL, failure);
    if (!ok) {
        expression_free(parser.expression);
        return NULL;
    }
    if (rest != NULL) {
        *rest = parser.at;
    }
    return parser.expression;
}
