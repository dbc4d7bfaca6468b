/* Binds a step's expression to the running sites. */
#include "ncap/scenario/run.h"

#include <math.h>
#include <stdlib.h>

struct cue_scope {
    struct scope scope;
    struct run *run;
    struct cue *cue;
};

static const struct operand *use(struct cue *cue, struct reading *reading)
{
    size_t place = 0;

    while (place < cue->reading_count && cue->readings[place] != reading) {
        place++;
    }
    if (place == cue->reading_count) {
        cue->readings = (struct reading **)reallocate((void *)cue->readings, ++cue->reading_count,
                                                      sizeof(struct reading *));
        cue->readings[place] = reading;
    }
    reading->is_sampled = true;
    return &reading->operand;
}

static const struct operand *find(struct scope *scope, const char *name, struct failure *failure)
{
    struct cue_scope *own = CONTAINER_OF(scope, struct cue_scope, scope);
    const struct constant *constant = scenario_constant(own->run->scenario, name);

    (void)failure;
    if (constant != NULL) {
        own->cue->is_hex |= constant->is_hex;
        return &constant->operand;
    }
    return use(own->cue, reading_for(own->run, name, NULL));
}

static const struct operand *ask(struct scope *scope, const char *name, const char *text,
                                 struct failure *failure)
{
    struct cue_scope *own = CONTAINER_OF(scope, struct cue_scope, scope);
    const struct scenario_question *question = question_named(name, failure);

    return question != NULL ? use(own->cue, reading_for(own->run, text, question)) : NULL;
}

bool cue_prepare(struct run *run, struct cue *cue, struct failure *failure)
{
    struct cue_scope scope = {{find, ask}, run, cue};
    const struct step *step = cue->step;

    if (step->kind == STEP_SET) {
        reading_for(run, step->subject, NULL);
    }
    if (step->expression == NULL) {
        return true;
    }
    cue->is_hex = uses_hex(step->expression);
    cue->expression = expression_parse(step->expression, NULL, &scope.scope, failure);
    return cue->expression != NULL;
}

void cue_free(struct cue *cue)
{
    expression_free(cue->expression);
    free((void *)cue->readings);
}

static void add_name(struct buffer *out, const struct reading *reading)
{
    if (reading->question != NULL) {
        buffer_printf(out, "%s(\"%s\")", reading->question->name, reading->name);
    } else {
        buffer_add_text(out, reading->name);
    }
}

static bool refuse_unknown(const struct run *run, const struct cue *cue, struct failure *failure)
{
    for (size_t i = 0; i < cue->reading_count; i++) {
        const struct reading *reading = cue->readings[i];
        struct buffer name = {0};
        if (!isnan(reading->operand.value)) {
            continue;
        }
        add_name(&name, reading);
        if (run_host(run, reading->site, failure) == NULL) {
            failure_prefix(failure, "%s is unknown", name.data);
        } else {
            failure_set(failure, "%s is unknown", name.data);
        }
        buffer_free(&name);
        return false;
    }
    return fail(failure, "the result is unknown");
}

bool cue_evaluate(struct run *run, struct cue *cue, const struct operand *target, double *value,
                  struct failure *failure)
{
    bool fits = expression_check(cue->expression, target, failure);

    *value = expression_evaluate(cue->expression, run_now_ns(run));
    for (size_t i = 0; i < cue->reading_count; i++) {
        if (!cue->readings[i]->was_found) {
            return reading_refuse(run, cue->readings[i], failure);
        }
    }
    return fits && (!isnan(*value) || refuse_unknown(run, cue, failure));
}

void cue_add_values(struct buffer *out, const struct cue *cue, const char *separator)
{
    for (size_t i = 0; i < cue->reading_count; i++) {
        buffer_add_text(out, i > 0 ? separator : "");
        add_name(out, cue->readings[i]);
        buffer_add_text(out, " = ");
        scenario_format(out, &cue->readings[i]->operand, cue->is_hex);
    }
}
