/* The segmented multinomial, by Horner's rule nested once for each input. */
#include <lib1451/correction.h>

#include <float.h>
#include <math.h>

/* An input of degree 1 or more at least doubles the coefficients, so no TEDS holds more. */
#define MOST_LEVELS 17
_Static_assert((sizeof(float) * 2UL << MOST_LEVELS) >= IEEE1451_TEDS_MAX_SIZE, "too few levels");

struct level {
    double x;
    double sum;
    uint8_t degree;
    uint8_t taken; /* terms in the sum so far */
};

/* The last segment whose lower boundary is at most x, or else the first. */
static size_t segment_of(const uint8_t *boundaries, size_t count, double x)
{
    size_t low = 0;

    for (size_t high = count; high - low > 1;) {
        size_t middle = (low + high) / 2;
        if (x >= ieee1451_float_get(boundaries, middle)) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

static bool is_inside(const uint8_t *boundaries, size_t count, double x)
{
    double rounded = fabs(x) <= FLT_MAX ? (float)x : x;

    return rounded >= ieee1451_float_get(boundaries, 0) &&
           rounded <= ieee1451_float_get(boundaries, count);
}

/* Takes the coefficients from the last to the first. A finished sum is a term one level up. */
static double sum_cell(const uint8_t *coefficients, size_t count, struct level *levels,
                       size_t depth)
{
    double term = 0;

    while (count > 0) {
        term = ieee1451_float_get(coefficients, --count);
        for (size_t k = depth; k > 0; k--) {
            struct level *level = &levels[k - 1];
            level->sum = level->taken == 0 ? term : level->sum * level->x + term;
            if (level->taken < level->degree) {
                level->taken++;
                break;
            }
            term = level->sum;
            level->taken = 0;
        }
    }
    return term;
}

double ieee1451_correct(const struct ieee1451_teds2_calibration *calibration, const double *inputs,
                        bool *outside)
{
    struct level levels[MOST_LEVELS];
    size_t depth = 0;
    size_t cell = 0;
    size_t terms = 1;
    size_t earlier_segments = 0;

    *outside = false;
    for (size_t k = 0; k < calibration->input_count; k++) {
        const uint8_t *boundaries =
            calibration->boundaries.data + (earlier_segments + k) * sizeof(float);
        size_t count = calibration->segments[k];
        size_t segment = segment_of(boundaries, count, inputs[k]);
        uint8_t degree = calibration->degrees[k];
        if (!is_inside(boundaries, count, inputs[k])) {
            *outside = true;
        }
        if (isnan(inputs[k]) || (degree > 0 && depth == MOST_LEVELS)) {
            return NAN;
        }
        if (degree > 0) {
            double offset =
                ieee1451_float_get(calibration->offsets.data, earlier_segments + segment);
            levels[depth++] = (struct level){.x = inputs[k] - offset, .degree = degree};
        }
        cell = cell * count + segment;
        terms *= degree + 1U;
        earlier_segments += count;
    }
    return sum_cell(calibration->coefficients.data + cell * terms * sizeof(float), terms, levels,
                    depth);
}
