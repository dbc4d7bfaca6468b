/* One test: its sites' life, the order of its steps, and their verdicts. */
#include "ncap/scenario/run.h"

#include "ncap/scenario/report.h"

#include <stdlib.h>
#include <string.h>

/* Conditions are looked at this often even if nothing happens, since held() and the like age. */
#define LONGEST_MOMENT_NS (10 * MILLISECOND_NS)

uint64_t run_now_ns(const struct run *run)
{
    return plant_now_ns(run->plant);
}

size_t run_locate(const struct run *run, const char *name, const char **rest)
{
    size_t length = strcspn(name, "/");
    size_t site = scenario_site(run->scenario, name, length);
    bool has_site = name[length] == '/' && site < run->scenario->site_count;

    *rest = has_site ? name + length + 1 : name;
    return has_site ? site : 0;
}

struct host *run_host(const struct run *run, size_t site, struct failure *failure)
{
    struct host *host = plant_host(run->plant, site);

    if (host == NULL) {
        failure_set(failure, "the site %s is not running", run->scenario->sites[site].name);
    }
    return host;
}

static void conclude(const struct run *run, struct cue *cue, enum verdict verdict)
{
    cue->result->verdict = verdict;
    cue->result->time_ns = run_now_ns(run) - run->origin_ns;
    if (cue->result->seen.size == 0) {
        cue_add_values(&cue->result->seen, cue, "; ");
    }
}

static void add_step_line(struct buffer *out, const char *lead, const struct step *step)
{
    buffer_printf(out, "%s%s:%ld: %s\n", lead, step->origin.path, step->origin.line, step->text);
}

static void record_failure(struct run *run, struct cue *cue, const struct failure *failure)
{
    struct test_result *result = run->result;
    struct buffer *details = &result->details;

    conclude(run, cue, VERDICT_FAILED);
    add_step_line(details, "", cue->step);
    for (struct step_result *caller = cue->result->caller; caller; caller = caller->caller) {
        caller->verdict = VERDICT_FAILED;
        add_step_line(details, "from ", caller->step);
    }
    buffer_add_text(details, "at ");
    report_seconds(details, cue->result->time_ns);
    buffer_printf(details, " s: %s\n", failure->message);
    if (cue->step->kind == STEP_EXPECT && cue->step->refusal == NULL && cue->expression != NULL) {
        expect_explain(details, cue);
    }
    if (cue->reading_count > 0) {
        cue_add_values(details, cue, "\n");
        buffer_add_byte(details, '\n');
    }
    result->failure = *failure;
    failure_prefix(&result->failure, "%s:%ld: %.200s", cue->step->origin.path,
                   cue->step->origin.line, cue->step->text);
    run->is_over = true;
}

static bool look(struct run *run)
{
    struct failure failure;

    readings_update(run);
    for (size_t i = 0; i < run->scenario->site_count; i++) {
        const struct host *host = plant_host(run->plant, i);
        run->result->interrupted |= host != NULL && host->interrupted;
    }
    run->is_over |= run->result->interrupted;
    for (struct cue *cue = run->standing; cue != NULL && !run->is_over; cue = cue->next_standing) {
        if (!expect_holds(run, cue, &failure)) {
            record_failure(run, cue, &failure);
        }
    }
    return !run->is_over;
}

bool run_advance(struct run *run, uint64_t until_ns)
{
    uint64_t soon_ns = run_now_ns(run) + LONGEST_MOMENT_NS;

    if (run->is_over) {
        return false;
    }
    if (!plant_step(run->plant, until_ns < soon_ns ? until_ns : soon_ns)) {
        failure_set(&run->result->failure, "time stands still: blocks keep waking each other");
        buffer_printf(&run->result->details, "%s\n", run->result->failure.message);
        run->is_over = true;
    }
    return look(run);
}

bool run_settle(struct run *run)
{
    return run_advance(run, run_now_ns(run));
}

/* Turns the step's failure into success, and the reverse. */
static bool judge_refusal(struct cue *cue, bool succeeded, struct failure *failure)
{
    const char *wanted = cue->step->refusal;

    if (succeeded) {
        return fail(failure, "it succeeded, and should have been refused with \"%s\"", wanted);
    }
    buffer_truncate(&cue->result->seen, 0);
    buffer_add_text(&cue->result->seen, failure->message);
    if (strstr(failure->message, wanted) == NULL) {
        failure_prefix(failure, "it was refused, but not with \"%.200s\"", wanted);
        return false;
    }
    return true;
}

static void run_cue(struct run *run, struct cue *cue)
{
    struct failure failure = {""};
    bool ok = cue->step->kind == STEP_EXPECT ? expect_run(run, cue, &failure)
                                             : action_run(run, cue, &failure);

    if (run->is_over) {
        conclude(run, cue, VERDICT_UNFINISHED);
        return;
    }
    if (cue->step->refusal != NULL) {
        ok = judge_refusal(cue, ok, &failure);
    }
    if (!ok) {
        record_failure(run, cue, &failure);
    } else if (cue->step->timing == TIMING_TO_THE_END) {
        cue->next_standing = run->standing;
        run->standing = cue;
    } else {
        conclude(run, cue, VERDICT_PASSED);
    }
}

static void run_cues(struct run *run)
{
    struct test_result *result = run->result;
    struct failure failure;

    run->origin_ns = run_now_ns(run);
    for (size_t i = 0; i < result->step_count && !run->is_over; i++) {
        if (!cue_prepare(run, &run->cues[i], &failure)) {
            record_failure(run, &run->cues[i], &failure);
        }
    }
    if (!run->is_over) {
        readings_await(run);
        run->origin_ns = run_now_ns(run);
    }
    for (size_t i = 0; i < result->step_count && run_settle(run); i++) {
        run_cue(run, &run->cues[i]);
    }
    /* Or what the last step did to a sensor would never be looked at. */
    for (struct cue *cue = run->standing; cue != NULL; cue = cue->next_standing) {
        readings_refresh(run, cue);
    }
    result->passed = run_settle(run);
    result->length_ns = run_now_ns(run) - run->origin_ns;
    for (struct cue *cue = run->standing; cue != NULL; cue = cue->next_standing) {
        if (cue->result->verdict == VERDICT_NOT_RUN) {
            conclude(run, cue, result->passed ? VERDICT_PASSED : VERDICT_UNFINISHED);
        }
    }
}

static void write_out(struct test_result *result, const struct block *block,
                      struct step_result *caller)
{
    for (size_t i = 0; i < block->count; i++) {
        struct step_result *step = &result->steps[result->step_count++];
        *step = (struct step_result){.step = &block->steps[i], .caller = caller};
        if (step->step->called != NULL) {
            write_out(result, step->step->called, step);
        }
    }
}

static bool start_sites(struct run *run, bool force_real_time)
{
    const struct scenario *scenario = run->scenario;
    struct test_result *result = run->result;
    struct plant_site sites[SCENARIO_MAX_SITES];

    for (size_t i = 0; i < scenario->site_count; i++) {
        sites[i] = (struct plant_site){scenario->sites[i].name, scenario->sites[i].path};
    }
    run->plant = plant_open(sites, scenario->site_count, force_real_time, &result->failure);
    if (run->plant == NULL) {
        failure_prefix(&result->failure, "the sites did not start");
        buffer_printf(&result->details, "%s\n", result->failure.message);
        return false;
    }
    result->started = true;
    result->is_virtual = plant_is_virtual(run->plant);
    return true;
}

void test_run(struct test_result *result, const struct scenario *scenario, const struct block *test,
              bool force_real_time)
{
    size_t count = scenario->before.total + test->total;
    struct run run = {.scenario = scenario, .result = result};
    uint64_t start_ns = clock_steady_ns();

    *result = (struct test_result){.scenario = scenario, .test = test};
    result->steps = allocate(count, sizeof *result->steps);
    write_out(result, &scenario->before, NULL);
    write_out(result, test, NULL);
    run.cues = allocate(count, sizeof *run.cues);
    for (size_t i = 0; i < count; i++) {
        run.cues[i] = (struct cue){.step = result->steps[i].step, .result = &result->steps[i]};
    }
    if (start_sites(&run, force_real_time)) {
        run_cues(&run);
        for (size_t i = 0; i < scenario->site_count; i++) {
            readings_detach(&run, i);
        }
        plant_close(run.plant);
    }
    for (size_t i = 0; i < count; i++) {
        cue_free(&run.cues[i]);
    }
    free(run.cues);
    readings_free(&run);
    result->real_ns = clock_steady_ns() - start_ns;
}

void test_result_free(struct test_result *result)
{
    for (size_t i = 0; i < result->step_count; i++) {
        buffer_free(&result->steps[i].seen);
    }
    free(result->steps);
    buffer_free(&result->details);
}
