#include "ncap/scenario/line.h"

#include "ncap/scenario/question.h"
#include "support/clock.h"
#include "support/memory.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_DAYS 30
#define DAY_SECONDS 86400.0

/* Names as they are before any site runs: constants, and tags of which nothing is known. */
struct early_scope {
    struct scope scope;
    const struct scenario *scenario;
    bool has_tags;
};

static const struct operand some_tag = {.value = (double)NAN};
static const struct operand bare_number = {.has_units = true, .units.kind = IEEE1451_UNITS_DIGITAL};

static void advance(struct line *line, size_t length)
{
    line->at += length;
    line->at += strspn(line->at, " ");
}

bool line_accept(struct line *line, const char *word)
{
    size_t length = strlen(word);

    if (strncmp(line->at, word, length) != 0) {
        return false;
    }
    if (isalpha((unsigned char)word[0]) && strchr(" (\"", line->at[length]) == NULL) {
        return false;
    }
    advance(line, length);
    return true;
}

bool line_refuse(const struct line *line, const char *wanted)
{
    if (*line->at == '\0') {
        return fail(line->failure, "%s is missing; write %s", wanted, line->form);
    }
    return fail(line->failure, "%s should come before \"%.40s\"; write %s", wanted, line->at,
                line->form);
}

bool line_end(const struct line *line)
{
    return *line->at == '\0' ||
           fail(line->failure, "\"%.40s\" does not belong here; write %s", line->at, line->form);
}

static bool take_quoted(struct line *line, char **text)
{
    const char *start = line->at + 1;
    const char *end = strchr(start, *line->at);

    if (end == NULL) {
        return fail(line->failure, "the quote at %.40s is not closed", line->at);
    }
    if (end == start) {
        return fail(line->failure, "there is nothing between the quotes");
    }
    *text = copy_bytes(start, (size_t)(end - start));
    advance(line, (size_t)(end + 1 - line->at));
    return true;
}

bool line_word(struct line *line, const char *wanted, char **word)
{
    size_t length = strcspn(line->at, " =");

    if (*line->at == '"' || *line->at == '\'') {
        return take_quoted(line, word);
    }
    if (length == 0) {
        return line_refuse(line, wanted);
    }
    *word = copy_bytes(line->at, length);
    advance(line, length);
    return true;
}

bool line_rest(struct line *line, const char *wanted, char **text)
{
    if (*line->at == '\0') {
        return line_refuse(line, wanted);
    }
    *text = copy_text(line->at);
    advance(line, strlen(line->at));
    return true;
}

bool line_quoted(struct line *line, char **text)
{
    return *line->at == '"' ? take_quoted(line, text)
                            : line_refuse(line, "a text in straight double quotes");
}

bool line_path(struct line *line, char **path)
{
    const char *slash = strrchr(line->origin.path, '/');
    struct buffer whole = {0};
    char *word = NULL;

    if (!line_word(line, "a file", &word)) {
        return false;
    }
    if (word[0] != '/' && slash != NULL) {
        buffer_add(&whole, line->origin.path, (size_t)(slash + 1 - line->origin.path));
    }
    buffer_add_text(&whole, word);
    free(word);
    *path = whole.data;
    return true;
}

static const struct operand *find(struct scope *scope, const char *name, struct failure *failure)
{
    const struct early_scope *early = CONTAINER_OF(scope, struct early_scope, scope);
    const struct constant *constant = scenario_constant(early->scenario, name);

    if (constant != NULL) {
        return &constant->operand;
    }
    if (!early->has_tags) {
        failure_set(failure,
                    "no \"let\" above defines \"%.60s\"; only numbers and constants may stand here",
                    name);
    }
    return early->has_tags ? &some_tag : NULL;
}

static const struct operand *ask(struct scope *scope, const char *name, const char *text,
                                 struct failure *failure)
{
    (void)scope;
    (void)text;
    return question_named(name, failure) != NULL ? &bare_number : NULL;
}

bool line_expression(struct line *line, bool is_condition, char **text)
{
    struct early_scope early = {{find, ask}, line->scenario, true};
    const char *start = line->at;
    struct expression *expression = expression_parse(start, &line->at, &early.scope, line->failure);
    bool ok = expression != NULL &&
              (!is_condition || expression_check(expression, &bare_number, line->failure));

    expression_free(expression);
    if (ok) {
        *text = copy_bytes(start, (size_t)(line->at - start));
    }
    return ok;
}

static bool evaluate(struct line *line, const struct operand *target, struct operand *operand)
{
    struct early_scope early = {{find, NULL}, line->scenario, false};
    struct expression *expression =
        expression_parse(line->at, &line->at, &early.scope, line->failure);
    bool ok = expression != NULL && expression_check(expression, target, line->failure) &&
              (!isnan(expression_evaluate(expression, 0)) ||
               fail(line->failure, "this does not work out to a number"));

    if (ok) {
        *operand = *expression_result(expression);
    }
    expression_free(expression);
    return ok;
}

bool line_constant(struct line *line, struct operand *operand)
{
    return evaluate(line, NULL, operand);
}

bool line_time(struct line *line, uint64_t *time_ns)
{
    static const struct operand seconds = {.has_units = true, .units.halves[IEEE1451_SECOND] = 2};
    /* The "and" of "between" would be taken for an operator. */
    const char *and_word = strstr(line->at, " and ");
    char *text =
        and_word ? copy_bytes(line->at, (size_t)(and_word - line->at)) : copy_text(line->at);
    struct line part = *line;
    struct operand time = {0};

    part.at = text;
    bool ok = *text == '\0' ? line_refuse(line, "a time") : evaluate(&part, &seconds, &time);
    advance(line, (size_t)(part.at - text));
    free(text);
    if (!ok) {
        return false;
    }
    if (time.value < 0 || time.value > LONGEST_DAYS * DAY_SECONDS) {
        return fail(line->failure, "a time goes from 0 to %d days, and this is %g s", LONGEST_DAYS,
                    time.value);
    }
    *time_ns = (uint64_t)llround(time.value * (double)SECOND_NS);
    return true;
}
