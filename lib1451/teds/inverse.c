/* Inverts a calibration: in each segment, walks both ways from the guess and bisects a crossing. */
#include <lib1451/correction.h>

#include <float.h>
#include <math.h>

#define STEPS_PER_DEGREE 32
#define FIRST_STEP 1e-3   /* of the guess; steps then double, as a segment may be unbounded */
#define MOST_HALVINGS 200 /* from the span of a float down to the precision of a double */
#define NARROWINGS 60

struct candidate {
    double x;
    double miss; /* 0 for an answer */
};

struct search {
    const struct ieee1451_teds2_calibration *calibration;
    double *inputs;
    size_t unknown;
    double output;
    double guess;
    double low; /* the segment in hand */
    double high;
    double tolerance;
    struct candidate best;
};

static double clamp(double x, double low, double high)
{
    return fmin(fmax(x, low), high);
}

static double error_at(const struct search *search, double x)
{
    bool outside;

    search->inputs[search->unknown] = x;
    return ieee1451_correct(search->calibration, search->inputs, &outside) - search->output;
}

static void offer(struct search *search, double x, double error)
{
    double miss = fabs(error) <= search->tolerance ? 0 : fabs(error);
    bool nearer = fabs(x - search->guess) < fabs(search->best.x - search->guess);

    if (miss < search->best.miss || (miss == search->best.miss && nearer)) {
        search->best = (struct candidate){x, miss};
    }
}

static double bisect(const struct search *search, double below, double above)
{
    for (int i = 0; i < MOST_HALVINGS; i++) {
        double middle = below / 2 + above / 2;
        double error = error_at(search, middle);
        if (error == 0 || middle == below || middle == above) {
            return middle;
        }
        if (error < 0) {
            below = middle;
        } else {
            above = middle;
        }
    }
    return above;
}

/* Where a curve turns back between two steps without having crossed. */
static double turning_point(const struct search *search, double low, double high)
{
    for (int i = 0; i < NARROWINGS; i++) {
        double third = high / 3 - low / 3;
        if (fabs(error_at(search, low + third)) < fabs(error_at(search, high - third))) {
            high -= third;
        } else {
            low += third;
        }
    }
    return low;
}

static void walk(struct search *search, double x, double end)
{
    int degree = search->calibration->degrees[search->unknown];
    double span = fabs(end - x);
    double longest = degree > 1 ? span / (STEPS_PER_DEGREE * degree) : span;
    double step = degree > 1 ? FIRST_STEP * fmax(fabs(x), 1) : span;
    double error = error_at(search, x);
    struct candidate closest = {x, fabs(error)};
    double reach = fmin(step, longest);

    while (error != 0 && x != end) {
        step = fmin(step, longest);
        double next = end > x ? fmin(x + step, end) : fmax(x - step, end);
        next = next == x ? end : next;
        double next_error = error_at(search, next);
        if ((error < 0 && next_error > 0) || (error > 0 && next_error < 0)) {
            offer(search, error < 0 ? bisect(search, x, next) : bisect(search, next, x), 0);
            return;
        }
        x = next;
        error = next_error;
        step *= 2;
        if (fabs(error) < closest.miss) {
            closest = (struct candidate){x, fabs(error)};
            reach = step;
        }
    }
    if (degree > 1 && error != 0) {
        x = turning_point(search, fmax(closest.x - reach, search->low),
                          fmin(closest.x + reach, search->high));
        error = fabs(error_at(search, x));
        closest = error < closest.miss ? (struct candidate){x, error} : closest;
    }
    offer(search, closest.x, closest.miss);
}

static void search_segment(struct search *search, double offset)
{
    double start = clamp(search->guess, search->low, search->high);

    if (search->best.miss == 0 &&
        fabs(start - search->guess) > fabs(search->best.x - search->guess)) {
        return;
    }
    /* Coefficients are float32, so the end of a segment may fall that little short of its mark. */
    double constant = error_at(search, clamp(offset, search->low, search->high)) + search->output;
    search->tolerance = 2 * FLT_EPSILON * fmax(fabs(search->output), fabs(constant));
    walk(search, start, search->low);
    walk(search, start, search->high);
}

bool ieee1451_correct_inverse(const struct ieee1451_teds2_calibration *calibration, double *inputs,
                              size_t unknown, double output)
{
    size_t first = 0;

    if (unknown >= calibration->input_count || !isfinite(output)) {
        return false;
    }
    for (size_t k = 0; k < unknown; k++) {
        first += calibration->segments[k];
    }
    struct search search = {
        .calibration = calibration,
        .inputs = inputs,
        .unknown = unknown,
        .output = output,
        .guess = isfinite(inputs[unknown]) ? inputs[unknown] : 0,
        .best = {inputs[unknown], INFINITY},
    };
    const uint8_t *boundaries = calibration->boundaries.data + (first + unknown) * sizeof(float);
    size_t count = calibration->segments[unknown];
    for (size_t segment = 0; segment < count; segment++) {
        search.low = clamp(ieee1451_float_get(boundaries, segment), -FLT_MAX, FLT_MAX);
        search.high = clamp(ieee1451_float_get(boundaries, segment + 1), -FLT_MAX, FLT_MAX);
        if (segment + 1 < count) {
            /* The boundary is the next segment's. AVR has no nextafter(). */
            search.high -= fmax(fabs(search.high) * DBL_EPSILON, DBL_MIN);
        }
        if (search.low <= search.high) {
            search_segment(&search, ieee1451_float_get(calibration->offsets.data, first + segment));
        }
    }
    inputs[unknown] = search.best.x;
    return search.best.miss == 0;
}
