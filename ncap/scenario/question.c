#include "ncap/scenario/question.h"

#include "support/memory.h"

#include <string.h>

static const struct scenario_question questions[] = {
    {"logged", ABOUT_LOG},   {"alarms", ABOUT_ALARMS}, {"running", ABOUT_STATE},
    {"paused", ABOUT_STATE}, {"queued", ABOUT_STATE},  {"idle", ABOUT_STATE},
};

const struct scenario_question *question_named(const char *name, struct failure *failure)
{
    for (size_t i = 0; i < COUNT_OF(questions); i++) {
        if (strcmp(questions[i].name, name) == 0) {
            return &questions[i];
        }
    }
    failure_set(failure,
                "there is no function %.60s(\"text\"); there are logged, alarms, running, paused, "
                "queued and idle",
                name);
    return NULL;
}
