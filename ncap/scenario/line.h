/* The pieces of one line of a scenario. Each function that takes one also skips the spaces after.
 */
#ifndef NCAP_SCENARIO_LINE_H
#define NCAP_SCENARIO_LINE_H

#include "ncap/scenario/scenario.h"

struct line {
    const char *at;
    struct origin origin;
    const struct scenario *scenario;
    struct failure *failure;
    const char *form; /* how such a line is written, for messages */
};

/* Takes the word, or the sign, if it comes next. */
bool line_accept(struct line *line, const char *word);

/* Says that something is wanted here, and is false. */
bool line_refuse(const struct line *line, const char *wanted);

bool line_end(const struct line *line);

/* Each of these gives text for the caller to free. A word may be in quotes of either kind. */
bool line_word(struct line *line, const char *wanted, char **word);
bool line_rest(struct line *line, const char *wanted, char **text);
bool line_quoted(struct line *line, char **text);
bool line_path(struct line *line, char **path);

/* Checks it as far as can be done without the sites. A condition has no unit. */
bool line_expression(struct line *line, bool is_condition, char **text);

/* An expression of numbers and constants. */
bool line_constant(struct line *line, struct operand *operand);
bool line_time(struct line *line, uint64_t *time_ns);

/* step.c: reads all of the line. The step must be freed even after a failure. */
bool step_read(struct step *step, struct line *line);
void step_free(struct step *step);

#endif
