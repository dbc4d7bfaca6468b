/*
 * The one language of conditions, guards, outputs and expectations. See docs/expressions.md.
 *
 * A value is an SI number. NaN stands for "unknown", and a condition is 1, 0 or unknown.
 */
#ifndef NCAP_EXPRESSION_EXPRESSION_H
#define NCAP_EXPRESSION_EXPRESSION_H

#include "support/buffer.h"

#include <lib1451/components.h>

#define EXPRESSION_MAX_SIZE 4096
#define EXPRESSION_MAX_DEPTH 32

/* Units alone do not tell a temperature from a difference of two. */
enum sense {
    SENSE_OPEN,
    SENSE_AMOUNT,  /* written in a unit that starts at zero, such as K */
    SENSE_DEGREES, /* written in one that does not, such as degC */
    SENSE_DIFFERENCE
};

/* What a name stands for. The scope owns it, and keeps it up to date. */
struct operand {
    double value;
    bool good;      /* its quality */
    bool has_units; /* false until they are known; then it fits anything */
    struct ieee1451_units units;
    enum sense sense;
    uint32_t source_id; /* of the parameter that the units came from */
};

/*
 * Takes a parameter's held value, or unknown for NULL. Returns whether the units are news, or the
 * parameter is: after a swap its range may be another.
 */
bool operand_read(struct operand *operand, const struct ieee1451_parameter *parameter);

/* Each gives NULL, with the failure, for what it does not know. */
struct scope {
    const struct operand *(*find)(struct scope *scope, const char *name, struct failure *failure);
    /* For name("text"). May be NULL. */
    const struct operand *(*ask)(struct scope *scope, const char *name, const char *text,
                                 struct failure *failure);
};

struct expression;

/*
 * With `rest` NULL, all of the text must be the expression. Otherwise it ends before the first word
 * that cannot continue it, such as "within", "for" or "between", and `rest` points there.
 * It is also checked, as far as the units are known.
 */
struct expression *expression_parse(const char *text, const char **rest, struct scope *scope,
                                    struct failure *failure);
void expression_free(struct expression *expression);

/*
 * Checks the units; call it again whenever an operand's are news. While it fails, the value is
 * unknown. If `target` is given and has units, the result must fit them.
 */
bool expression_check(struct expression *expression, const struct operand *target,
                      struct failure *failure);

/* Whether the last check passed. */
bool expression_fits(const struct expression *expression);

/* `now_ns` never goes back. The functions that remember see only the moments they are asked at. */
double expression_evaluate(struct expression *expression, uint64_t now_ns);

/* The last value, with the units of the last check. It lasts as long as the expression. */
const struct operand *expression_result(const struct expression *expression);

/* Makes debounce(), held(), latch() and the like forget the past. */
void expression_reset(struct expression *expression);

/* Whether it is a comparison. If so, gives both sides as last evaluated, and "==" or the like. */
bool expression_sides(const struct expression *expression, struct operand *left,
                      const char **relation, struct operand *right);

/* "23 °C", "65" or "unknown". */
void operand_format(struct buffer *out, const struct operand *operand);

/* Whether the text can stand in an expression as a name, without quotes. */
bool expression_is_name(const char *text);

/* -1, 0 or 1, at the precision of a float32. Whole numbers are compared exactly. */
int value_order(double first, double second);

/* Unknown is neither. */
bool is_true(double value);
bool is_false(double value);

#endif
