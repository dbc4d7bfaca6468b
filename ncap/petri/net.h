/* An input-output place/transition net and its state. It needs no host. See docs/petri.md. */
#ifndef NCAP_PETRI_NET_H
#define NCAP_PETRI_NET_H

#include "ncap/expression/expression.h"

/* It fits in one HTTP body and, escaped as JSON, in one WebSocket message. */
#define NET_MAX_SIZE ((size_t)768 * 1024)
#define NET_MAX_NODES 2000 /* places; and as many transitions */
#define NET_MAX_ARCS 8000
#define NET_MAX_SIGNALS 256 /* inputs; and as many outputs, and events */
#define NET_MAX_TOKENS 1000000
#define NET_MAX_NAME 64

/* A net may go round in circles for so many steps before it counts as endless. */
#define NET_SPIN_STEPS 100

struct position {
    bool given;
    double x;
    double y;
};

/* An expression, and where it was written. */
struct formula {
    struct expression *expression;
    const char *text;
    const char *owner; /* the name of the node or signal that has it */
    long line;
    struct signal *output;    /* that it gives a value to, or NULL */
    struct formula *next_set; /* of the same node */
    struct formula *next;     /* of the net */
};

/* An input, an output or an input event. */
struct signal {
    const char *name;
    const char *tag;
    long line;
    struct operand operand;

    struct formula *when; /* an event's condition */
    double before;        /* that condition, or an input, in the last step */

    struct formula *safe; /* an output's constants */
    struct formula *resting;
    bool by_places;
    bool by_transitions;
    double wanted; /* during a step */
};

struct place {
    const char *id;
    const char *name;
    const char *word; /* in tags and expressions; unique */
    long line;
    struct position position;
    int64_t initial;
    int64_t bound;
    struct formula *sets;

    struct operand operand; /* the marking */
    int64_t tokens;         /* the same, but during a step less what has been taken */
    int64_t remembered;     /* to tell when a marking comes again */
};

enum arc_kind {
    ARC_TAKE,
    ARC_TEST,
    ARC_INHIBIT,
    ARC_GIVE
};

struct arc {
    const char *id; /* may be NULL */
    enum arc_kind kind;
    struct place *place;
    struct transition *transition;
    int64_t weight;
    struct position *points;
    size_t point_count;
    struct arc *next; /* of the same transition */
};

struct transition {
    const char *id;
    const char *name;
    long line;
    struct position position;
    struct arc *arcs;
    struct formula *guard;
    const struct signal *event;
    uint64_t delay_ns;
    int64_t priority;
    struct formula *sets;

    uint64_t enabled_since_ns; /* or IEEE1451_NEVER */
    uint64_t fired;
    bool firing;
};

/* Steps in a row that each fired something, while no input changed and no delay ended. */
struct spin {
    uint64_t steps;
    uint64_t began_ns;
    bool repeats;
};

struct net {
    const char *file;
    const char *title; /* or NULL */
    uint64_t period_ns;
    struct place *places;
    size_t place_count;
    struct transition *transitions;
    size_t transition_count;
    struct transition **by_priority;
    struct arc *arcs;
    size_t arc_count;
    struct signal *inputs;
    size_t input_count;
    struct signal *outputs;
    size_t output_count;
    struct signal *events;
    size_t event_count;
    struct formula *formulas;
    char **texts;
    size_t text_count;

    uint64_t steps;
    struct spin spin;
};

/* Reads PNML. `file` is only for messages, which also give the line. NULL on failure. */
struct net *net_read(const char *file, struct ieee1451_bytes pnml, struct failure *failure);
void net_free(struct net *net);

/* Checks every expression against the units that the signals have now. */
bool net_check_units(struct net *net, struct failure *failure);

/* Back to the initial marking, with the past forgotten. */
void net_reset(struct net *net);

/*
 * Takes one step from the inputs' operands to the outputs'. False if a place passed its bound or
 * the net is endless; then it must be reset before the next.
 */
bool net_step(struct net *net, uint64_t now_ns, struct failure *failure);

/* Whether the marking, and what is left of it during a step, allow the transition. */
bool transition_has_tokens(const struct transition *transition);

double output_safe_value(const struct signal *output);

#endif
