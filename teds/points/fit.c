/* QR by Givens rotations, with the input scaled to -1..1, since normal equations lose the digits.
 */
#include "teds/points/points.h"

#include <float.h>
#include <math.h>

#define MOST_TERMS (FIT_MOST_DEGREE + 1)
#define LEAST_PIVOT 1e-9
#define STEPS 1024

struct problem {
    const struct measured_points *points;
    bool inverse;
    unsigned terms;
    double triangle[MOST_TERMS][MOST_TERMS + 1]; /* R, then the rotated outputs */
};

static double input_of(const struct problem *problem, size_t i)
{
    return problem->inverse ? problem->points->items[i].value : problem->points->items[i].raw;
}

static double output_of(const struct problem *problem, size_t i)
{
    return problem->inverse ? problem->points->items[i].raw : problem->points->items[i].value;
}

static void rotate_in(struct problem *problem, double input, double output)
{
    double row[MOST_TERMS + 1] = {1};

    for (unsigned k = 1; k < problem->terms; k++) {
        row[k] = row[k - 1] * input;
    }
    row[problem->terms] = output;
    for (unsigned k = 0; k < problem->terms; k++) {
        double *upper = problem->triangle[k];
        double length = hypot(upper[k], row[k]);
        if (length == 0) {
            continue;
        }
        double cosine = upper[k] / length;
        double sine = row[k] / length;
        for (unsigned j = k; j <= problem->terms; j++) {
            double above = upper[j];
            upper[j] = cosine * above + sine * row[j];
            row[j] = cosine * row[j] - sine * above;
        }
    }
}

static bool solve(const struct problem *problem, double half_span, struct fit *fit,
                  struct failure *failure)
{
    double scaled[MOST_TERMS] = {0};
    double size = 0;

    for (unsigned k = problem->terms; k-- > 0;) {
        const double *row = problem->triangle[k];
        if (!(fabs(row[k]) > LEAST_PIVOT)) {
            return fail(failure, "a fit of degree %u needs %u points that are well apart",
                        problem->terms - 1, problem->terms);
        }
        scaled[k] = row[problem->terms];
        for (unsigned j = k + 1; j < problem->terms; j++) {
            scaled[k] -= row[j] * scaled[j];
        }
        scaled[k] /= row[k];
        size = fmax(size, fabs(scaled[k]));
    }
    for (unsigned k = 0; k < problem->terms; k++) {
        double coefficient = scaled[k] / pow(half_span, k);
        bool matters = fabs(scaled[k]) > size * FLT_EPSILON * FLT_EPSILON;
        bool lost = fabs(coefficient) < FLT_MIN && fabs(scaled[k]) > size * FLT_EPSILON;
        if (lost || !(fabs(coefficient) <= FLT_MAX)) {
            return fail(failure,
                        "a float cannot hold the coefficient of power %u, which is %g; "
                        "lower the degree",
                        k, coefficient);
        }
        fit->coefficients[k] = matters ? (float)coefficient : 0;
    }
    return true;
}

static double evaluate(const struct fit *fit, double input)
{
    double output = 0;

    for (unsigned k = MOST_TERMS; k-- > 0;) {
        output = output * (input - fit->offset) + fit->coefficients[k];
    }
    return output;
}

static bool turns(const struct fit *fit)
{
    double step = ((double)fit->high - fit->low) / STEPS;
    bool rises = false;
    bool falls = false;

    for (int i = 0; i < STEPS; i++) {
        double change =
            evaluate(fit, fit->low + step * (i + 1)) - evaluate(fit, fit->low + step * i);
        rises |= change > 0;
        falls |= change < 0;
    }
    return rises && falls;
}

static void measure_residual(const struct problem *problem, struct fit *fit)
{
    double squares = 0;

    for (size_t i = 0; i < problem->points->count; i++) {
        double output = evaluate(fit, input_of(problem, i));
        double miss = fabs(output - output_of(problem, i));
        squares += miss * miss;
        if (miss >= fit->worst) {
            fit->worst = miss;
            fit->worst_line = problem->points->items[i].line;
        }
    }
    fit->rms = sqrt(squares / (double)problem->points->count);
}

bool points_fit(const struct measured_points *points, unsigned degree, bool inverse,
                struct fit *fit, struct failure *failure)
{
    struct problem problem = {.points = points, .inverse = inverse, .terms = degree + 1};
    double low = INFINITY;
    double high = -INFINITY;

    for (size_t i = 0; i < points->count; i++) {
        low = fmin(low, input_of(&problem, i));
        high = fmax(high, input_of(&problem, i));
    }
    if (!((float)low < (float)high)) {
        return fail(failure, "a fit needs points that are apart");
    }
    *fit =
        (struct fit){.low = (float)low, .high = (float)high, .offset = (float)((low + high) / 2)};
    double half_span = (high - low) / 2;
    for (size_t i = 0; i < points->count; i++) {
        rotate_in(&problem, (input_of(&problem, i) - fit->offset) / half_span,
                  output_of(&problem, i));
    }
    if (!solve(&problem, half_span, fit, failure)) {
        return false;
    }
    measure_residual(&problem, fit);
    fit->turns = turns(fit);
    return true;
}
