/*
 * A scenario: the tests of one file, with what its setup file gives them. See docs/testing.md.
 *
 *     scenario_read for the setup and for the file, scenario_finish, ..., scenario_free
 */
#ifndef NCAP_SCENARIO_SCENARIO_H
#define NCAP_SCENARIO_SCENARIO_H

#include "ncap/expression/expression.h"

#define SCENARIO_MAX_SIZE (1 << 20)
#define SCENARIO_MAX_SITES 64
#define SCENARIO_MAX_NAMES 1000  /* of tests, of constants, and of lists of steps */
#define SCENARIO_MAX_STEPS 10000 /* of one test, with every "do" written out */
#define SCENARIO_MAX_DEPTH 16    /* of "do" within "do" */

/* A line of a file. */
struct origin {
    const char *path;
    long line;
};

enum step_kind {
    STEP_DO,
    STEP_SET,
    STEP_WAIT,
    STEP_EXPECT,
    STEP_CALL,
    STEP_INSTALL,
    STEP_UPDATE,
    STEP_REMOVE,
    STEP_RESTART,
    STEP_FORCE,
    STEP_RELEASE,
    STEP_ACKNOWLEDGE,
    STEP_KILL,
    STEP_START,
    STEP_UNPLUG,
    STEP_PLUG
};

enum timing {
    TIMING_NOW,
    TIMING_WITHIN,
    TIMING_BETWEEN,
    TIMING_FOR,
    TIMING_TO_THE_END
};

/* A text that its kind does not have is NULL. */
struct step {
    enum step_kind kind;
    struct origin origin;
    char *text;    /* as written, without its comment */
    char *refusal; /* it must fail, with a message that holds this */
    char *subject; /* a tag, a site, a list of steps, or the text of alarms */
    char *detail;  /* an operation, a signal or a priority */
    char *expression;
    char *path;         /* of a net */
    struct buffer body; /* of its request: a call's arguments, or the net */
    enum timing timing;
    bool never;
    uint64_t earliest_ns;
    uint64_t span_ns;
    struct block *called; /* by "do", once the scenario is finished */
};

/* A test, a named list of steps, or those that come before every test. */
struct block {
    char *name;
    struct origin origin;
    struct step *steps;
    size_t count;

    /* Once the scenario is finished, with every "do" written out. */
    size_t total;
    unsigned depth;
    bool checks; /* one of the steps can tell right from wrong */
    bool is_being_measured;
};

struct blocks {
    struct block *items;
    size_t count;
};

struct scenario_site {
    char *name;
    char *path;
    struct origin origin;
};

struct constant {
    char *name;
    struct operand operand;
    bool is_hex;
};

/* Start from {0}. */
struct scenario {
    const char *path; /* of the file that was read last */
    struct scenario_site sites[SCENARIO_MAX_SITES];
    size_t site_count;
    struct constant *constants;
    size_t constant_count;
    struct block before;
    struct blocks lists;
    struct blocks tests;
};

/* Opens no file. `path` is not copied; it is for messages, and other paths count from it. */
bool scenario_read(struct scenario *scenario, const char *path, struct ieee1451_bytes bytes,
                   struct failure *failure);

/* Checks what needs the whole: names, the size of each test, and that it checks something. */
bool scenario_finish(struct scenario *scenario, struct failure *failure);

void scenario_free(struct scenario *scenario);

/* NULL if there is none. */
const struct constant *scenario_constant(const struct scenario *scenario, const char *name);
struct block *block_named(const struct blocks *blocks, const char *name);

/* The place of the site with that name; `site_count` if there is none. */
size_t scenario_site(const struct scenario *scenario, const char *name, size_t length);

/* Whether the text has a number in hex. */
bool uses_hex(const char *text);

/* As operand_format(). With `also_hex`, digital data comes as "65 (0x0041)". */
void scenario_format(struct buffer *out, const struct operand *operand, bool also_hex);

/* Puts "FILE:LINE" before the message, and is false. */
bool fail_at(const struct origin *origin, struct failure *failure);

#endif
