/* The scenarios of one run, from files. */
#ifndef NCAP_SCENARIO_SUITE_H
#define NCAP_SCENARIO_SUITE_H

#include "ncap/scenario/scenario.h"

#define SCENARIO_ENDING ".test"
#define SETUP_NAME "sites.setup"

struct suite_file {
    struct scenario scenario;
    char *path;
    char *setup; /* or NULL */
};

/* Start from {0}. */
struct suite {
    struct suite_file *files;
    size_t count;
};

/*
 * Reads and checks a scenario, or all of a folder's, with the site files and nets that they name.
 * `setup` is NULL for the one beside each, if there is one.
 */
bool suite_add(struct suite *suite, const char *path, const char *setup, struct failure *failure);

void suite_free(struct suite *suite);

#endif
