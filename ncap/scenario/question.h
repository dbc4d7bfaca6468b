/* The functions that only a scenario's expressions have, such as logged("text"). */
#ifndef NCAP_SCENARIO_QUESTION_H
#define NCAP_SCENARIO_QUESTION_H

#include "support/failure.h"

enum question_topic {
    ABOUT_LOG,
    ABOUT_ALARMS,
    ABOUT_STATE /* the question's name is the state's */
};

struct scenario_question {
    const char *name;
    enum question_topic topic;
};

/* NULL, with the failure, if there is none. */
const struct scenario_question *question_named(const char *name, struct failure *failure);

#endif
