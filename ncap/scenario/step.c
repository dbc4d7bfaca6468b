/* The syntax of each step. */
#include "ncap/scenario/line.h"

#include "ncap/explain/priority.h"
#include "support/memory.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

static bool read_name(struct step *step, struct line *line)
{
    return line_word(line, "a name", &step->subject);
}

static bool read_do(struct step *step, struct line *line)
{
    return line_rest(line, "a name", &step->subject);
}

static bool read_value(struct step *step, struct line *line)
{
    return (line_accept(line, "=") || line_refuse(line, "=")) &&
           line_expression(line, false, &step->expression);
}

static bool read_set(struct step *step, struct line *line)
{
    return line_word(line, "a tag", &step->subject) && read_value(step, line);
}

static bool read_wait(struct step *step, struct line *line)
{
    return line_time(line, &step->span_ns);
}

static bool read_between(struct step *step, struct line *line)
{
    return line_time(line, &step->earliest_ns) &&
           (line_accept(line, "and") || line_refuse(line, "\"and\"")) &&
           line_time(line, &step->span_ns) &&
           (step->earliest_ns <= step->span_ns ||
            fail(line->failure, "the earlier time must come first"));
}

static bool read_expect(struct step *step, struct line *line)
{
    step->never = line_accept(line, "never");
    if (!line_expression(line, true, &step->expression)) {
        return false;
    }
    if (line_accept(line, "for")) {
        step->timing = TIMING_FOR;
        return line_time(line, &step->span_ns) &&
               (step->span_ns > 0 || fail(line->failure, "\"for\" needs a time longer than 0"));
    }
    if (step->never) {
        step->timing = TIMING_TO_THE_END;
        line->form = "expect never CONDITION [for TIME]";
    } else if (line_accept(line, "within")) {
        step->timing = TIMING_WITHIN;
        return line_time(line, &step->span_ns);
    } else if (line_accept(line, "between")) {
        step->timing = TIMING_BETWEEN;
        return read_between(step, line);
    }
    return true;
}

static bool read_call(struct step *step, struct line *line)
{
    if (!line_word(line, "a tag", &step->subject) ||
        !line_word(line, "an operation", &step->detail)) {
        return false;
    }
    buffer_printf(&step->body, "{\"arguments\": [%s]}", line->at);
    json_t *body = json_loads(step->body.data, JSON_DECODE_INT_AS_REAL, NULL);
    if (body == NULL) {
        return fail(line->failure, "the arguments must be JSON values with commas between them, "
                                   "such as 1.5, \"text\"; numbers are in SI units");
    }
    json_decref(body);
    line->at += strlen(line->at);
    return true;
}

static bool read_net(struct step *step, struct line *line)
{
    enum ieee1451_priority priority = IEEE1451_PRIORITY_LOW;

    if (!read_name(step, line) || !line_path(line, &step->path)) {
        return false;
    }
    if (priority_parse(line->at, &priority)) {
        return line_rest(line, "a priority", &step->detail);
    }
    return true;
}

static bool read_signal(struct step *step, struct line *line)
{
    return read_name(step, line) && line_word(line, "an input", &step->detail);
}

static bool read_force(struct step *step, struct line *line)
{
    return read_signal(step, line) && read_value(step, line);
}

static bool read_acknowledge(struct step *step, struct line *line)
{
    return line_quoted(line, &step->subject);
}

static const struct {
    const char *word;
    const char *form;
    bool (*read)(struct step *step, struct line *line);
} syntax[] = {
    [STEP_DO] = {"do", "do NAME", read_do},
    [STEP_SET] = {"set", "set TAG = VALUE", read_set},
    [STEP_WAIT] = {"wait", "wait TIME", read_wait},
    [STEP_EXPECT] = {"expect", "expect CONDITION [within TIME | between TIME and TIME | for TIME]",
                     read_expect},
    [STEP_CALL] = {"call", "call TAG OPERATION [ARGUMENT, ...]", read_call},
    [STEP_INSTALL] = {"install", "install NET FILE [low | normal | high | safety]", read_net},
    [STEP_UPDATE] = {"update", "update NET FILE [low | normal | high | safety]", read_net},
    [STEP_REMOVE] = {"remove", "remove NET", read_name},
    [STEP_RESTART] = {"restart", "restart NET", read_name},
    [STEP_FORCE] = {"force", "force NET INPUT = VALUE", read_force},
    [STEP_RELEASE] = {"release", "release NET INPUT", read_signal},
    [STEP_ACKNOWLEDGE] = {"acknowledge", "acknowledge \"TEXT\"", read_acknowledge},
    [STEP_KILL] = {"kill", "kill SITE", read_name},
    [STEP_START] = {"start", "start SITE", read_name},
    [STEP_UNPLUG] = {"unplug", "unplug STIM", read_name},
    [STEP_PLUG] = {"plug", "plug STIM", read_name},
};

static bool refuse_word(const struct line *line)
{
    struct buffer words = {0};
    size_t length = strcspn(line->at, " ");

    for (size_t i = 0; i < COUNT_OF(syntax); i++) {
        buffer_printf(&words, "%s, ", syntax[i].word);
    }
    failure_set(line->failure,
                "a line cannot begin with \"%.*s\"; a step begins with %sor refused, and any other "
                "line with version, site, let, before, steps or test",
                (int)(length < 40 ? length : 40), line->at, words.data);
    buffer_free(&words);
    return false;
}

static bool read_plain(struct step *step, struct line *line)
{
    for (size_t i = 0; i < COUNT_OF(syntax); i++) {
        if (line_accept(line, syntax[i].word)) {
            step->kind = (enum step_kind)i;
            line->form = syntax[i].form;
            return syntax[i].read(step, line) && line_end(line);
        }
    }
    return step->refusal != NULL ? line_refuse(line, "a step") : refuse_word(line);
}

bool step_read(struct step *step, struct line *line)
{
    *step = (struct step){.origin = line->origin, .text = copy_text(line->at)};
    line->form = "refused \"TEXT\" STEP";
    if (line_accept(line, "refused") && !line_quoted(line, &step->refusal)) {
        return false;
    }
    if (!read_plain(step, line)) {
        return false;
    }
    if (step->refusal != NULL &&
        (step->kind == STEP_DO || step->kind == STEP_WAIT || step->timing == TIMING_TO_THE_END)) {
        return fail(line->failure, "\"refused\" takes one step that can fail by itself: not do, "
                                   "wait, or expect never without a time");
    }
    return true;
}

void step_free(struct step *step)
{
    free(step->text);
    free(step->refusal);
    free(step->subject);
    free(step->detail);
    free(step->expression);
    free(step->path);
    buffer_free(&step->body);
}
