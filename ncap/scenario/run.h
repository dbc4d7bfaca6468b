/* What the parts of the runner share: one test, while it runs. */
#ifndef NCAP_SCENARIO_RUN_H
#define NCAP_SCENARIO_RUN_H

#include "ncap/api/api.h"
#include "ncap/plant/plant.h"
#include "ncap/scenario/question.h"
#include "ncap/scenario/result.h"
#include "support/clock.h"

#include <jansson.h>

/* For an answer from a site. It only ends a hang: links and peers time out sooner. */
#define ANSWER_PATIENCE_NS (30 * SECOND_NS)

/* A tag, or a question, that the test names. It outlasts the sites. */
struct reading {
    struct operand operand;
    char *name;                               /* the tag as written, or the question's text */
    const struct scenario_question *question; /* NULL for a tag */
    size_t site;
    const char *tag; /* within that site */
    bool is_sampled; /* an expression names it; otherwise it is only set */
    bool was_found;  /* at some time in this test, so it is no slip of the pen */

    struct ieee1451_subscriber subscriber;
    bool is_subscribed;
    bool is_outdated; /* the test has set the sensor since its last sample */
    bool is_doubted;  /* asking for a fresh sample failed, and none has come since */
    struct ieee1451_call call;
    bool is_asking;
    int64_t answer_time_ns;
    struct reading *next;
};

/* A step, made ready for this run. */
struct cue {
    const struct step *step;
    struct step_result *result;
    struct expression *expression;
    struct reading **readings; /* that the expression names */
    size_t reading_count;
    bool is_hex;
    struct cue *next_standing;
};

struct run {
    const struct scenario *scenario;
    struct test_result *result;
    struct plant *plant;
    uint64_t origin_ns;
    struct reading *readings;
    struct cue *cues;
    struct cue *standing; /* those that watch to the end of the test */
    bool is_over;         /* one of them failed, or a signal came */
};

/* run.c */

uint64_t run_now_ns(const struct run *run);

/* Runs the sites up to their next moment, and looks at it. False once the test is over. */
bool run_advance(struct run *run, uint64_t until_ns);

/* Does all that is due now. False once the test is over. */
bool run_settle(struct run *run);

/* The site that a name belongs to; `rest` is the name within it. */
size_t run_locate(const struct run *run, const char *name, const char **rest);

/* NULL, with the failure, while it is killed. */
struct host *run_host(const struct run *run, size_t site, struct failure *failure);

/* reading.c */

struct reading *reading_for(struct run *run, const char *name,
                            const struct scenario_question *question);
void readings_update(struct run *run);

/* Runs the sites until all that is sampled has a first value, or is unlikely to get one. */
void readings_await(struct run *run);

/* Asks anew for those of the cue's values that may be out of date. */
void readings_refresh(struct run *run, const struct cue *cue);

/* Before the site stops. */
void readings_detach(struct run *run, size_t site);
void readings_free(struct run *run);

/* NULL while it names none. */
struct ieee1451_parameter *reading_parameter(const struct reading *reading);

/* Says why the reading names nothing, and is false. */
bool reading_refuse(const struct run *run, const struct reading *reading, struct failure *failure);

/* request.c */

/* Has a site answer the request, which it frees. Gives the body to free, or NULL after a failure.
 */
json_t *run_request(struct run *run, struct request *request, struct failure *failure);

/* cue.c */

bool cue_prepare(struct run *run, struct cue *cue, struct failure *failure);
void cue_free(struct cue *cue);

/* The value of the expression now. A name that is nothing, or an unknown value, is a failure. */
bool cue_evaluate(struct run *run, struct cue *cue, const struct operand *target, double *value,
                  struct failure *failure);

/* Adds "NAME = VALUE" for each name in the expression, with `separator` between them. */
void cue_add_values(struct buffer *out, const struct cue *cue, const char *separator);

/* expect.c */

bool expect_run(struct run *run, struct cue *cue, struct failure *failure);

/* One look, for a cue that must hold throughout. */
bool expect_holds(struct run *run, struct cue *cue, struct failure *failure);

/* Adds lines with the value expected and the value seen. */
void expect_explain(struct buffer *out, const struct cue *cue);

/* action.c: every other kind of step. */
bool action_run(struct run *run, struct cue *cue, struct failure *failure);

#endif
