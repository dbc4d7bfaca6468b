/* A parsed expression: its nodes in the order of evaluation, with the result last. */
#ifndef NCAP_EXPRESSION_NODE_H
#define NCAP_EXPRESSION_NODE_H

#include "ncap/expression/expression.h"

#include <math.h>

#define MOST_ARGUMENTS 3
#define UNKNOWN ((double)NAN)

/* What a function remembers. All zeros is nothing. */
struct recollection {
    bool has_past;
    double past;
    uint64_t since_ns;
    bool has_output;
    double output;
    struct trend *trend;
};

struct node {
    const struct operation *operation; /* NULL for a name or a number */
    const struct operand *source;      /* of a name */
    double number;
    struct operand result;
    uint16_t arguments[MOST_ARGUMENTS]; /* places of earlier nodes */
    uint8_t argument_count;
    struct recollection memory;
};

struct expression {
    struct node *nodes;
    size_t count;
    bool misfit;
};

/* What an operation is given. */
struct evaluation {
    double values[MOST_ARGUMENTS];
    bool first_is_good;
    size_t count;
    uint64_t now_ns;
    struct recollection *memory;
};

enum result_units {
    RESULT_PLAIN,
    RESULT_ALIKE,
    RESULT_SUM,
    RESULT_DIFFERENCE,
    RESULT_PRODUCT,
    RESULT_QUOTIENT,
    RESULT_RATE
};

struct operation {
    const char *name;
    /* A letter for each argument: those with 'm' measure the same, and 'd' is a difference of
     * them; 't' is a time, 'p' has no unit, and 'a' is anything. A capital may be left out. */
    const char *arguments;
    enum result_units result;
    bool takes_unknown; /* otherwise an unknown argument makes the result unknown */
    double (*apply)(const struct evaluation *in);
};

/* operations.c. A minus sign before a value is "negate". NULL if there is none. */
const struct operation *operation_find(const char *name, size_t length);
void operation_list_functions(struct buffer *out);

/* memory.c */
double apply_debounce(const struct evaluation *in);
double apply_held(const struct evaluation *in);
double apply_latch(const struct evaluation *in);
double apply_trend(const struct evaluation *in);
double apply_rose(const struct evaluation *in);
double apply_fell(const struct evaluation *in);
double apply_changed(const struct evaluation *in);
void recollection_clear(struct recollection *memory);

#endif
