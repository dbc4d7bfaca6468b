/* Calibration points from a spreadsheet, and the polynomial that fits them best. */
#ifndef TEDS_POINTS_POINTS_H
#define TEDS_POINTS_POINTS_H

#include "teds/quantity/quantity.h"

struct measured_point {
    double raw;
    double value; /* SI */
    long line;
};

/* Start from {0}, and free `items`. */
struct measured_points {
    struct measured_point *items;
    size_t count;
};

struct point_columns {
    const char *raw; /* these two: headers, or NULL to tell them from the file */
    const char *value;
    const struct unit *unit; /* of values, unless the header or the cell has its own */
};

bool points_read(const char *path, const struct point_columns *columns,
                 struct measured_points *points, struct failure *failure);

#define FIT_MOST_DEGREE 9

/* The sum of coefficients[k] * (x - offset)^k, for x from low to high. */
struct fit {
    float low;
    float high;
    float offset;
    float coefficients[FIT_MOST_DEGREE + 1];
    double rms; /* these three: the residual of those very floats, in the unit of the output */
    double worst;
    long worst_line;
    bool turns; /* it both rises and falls between low and high */
};

/* Least squares, of value against raw; or, if `inverse`, of raw against value. */
bool points_fit(const struct measured_points *points, unsigned degree, bool inverse,
                struct fit *fit, struct failure *failure);

#endif
