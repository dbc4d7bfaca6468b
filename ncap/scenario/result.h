/* Running a test, and what came of it. */
#ifndef NCAP_SCENARIO_RESULT_H
#define NCAP_SCENARIO_RESULT_H

#include "ncap/scenario/scenario.h"

enum verdict {
    VERDICT_NOT_RUN,
    VERDICT_UNFINISHED, /* another step failed while this one was under way */
    VERDICT_PASSED,
    VERDICT_FAILED
};

struct step_result {
    const struct step *step;
    struct step_result *caller; /* its "do", or NULL */
    enum verdict verdict;
    uint64_t time_ns; /* of the verdict, since the test began */
    struct buffer seen;
};

/* It points into the scenario. */
struct test_result {
    const struct scenario *scenario;
    const struct block *test;
    struct step_result *steps; /* in the order of running, with every "do" written out */
    size_t step_count;
    bool passed;
    bool interrupted;
    bool started;    /* its sites did; if not, it had no clock */
    bool is_virtual; /* its clock */
    uint64_t length_ns;
    uint64_t real_ns;
    struct failure failure; /* in a line, with the place */
    struct buffer details;  /* whole lines, which say it all */
};

/* Starts the sites afresh, runs the steps up to the first that fails, and stops the sites. */
void test_run(struct test_result *result, const struct scenario *scenario, const struct block *test,
              bool force_real_time);

void test_result_free(struct test_result *result);

#endif
