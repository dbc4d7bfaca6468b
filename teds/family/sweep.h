/* A calibration's curve on a data sheet, for the standards that share the correction engine. */
#ifndef TEDS_FAMILY_SWEEP_H
#define TEDS_FAMILY_SWEEP_H

#include "teds/family/family.h"
#include "teds/show/familiar.h"

#include <lib1451/correction.h>

/* Runs one input from end to end, with each of the others in the middle of its span. */
struct sweep {
    const struct ieee1451_teds2_calibration *curve;
    double spans[UINT8_MAX][2];
    size_t along;
    double slope; /* these two: from the curve's output to SI */
    double intercept;
    struct familiar_unit x;
    struct familiar_unit y;
};

/* Takes each span from the curve's outer boundaries, which may be infinite. */
void sweep_init(struct sweep *sweep, const struct ieee1451_teds2_calibration *curve);

/* Adds no point unless every span is finite. A plot without points is not drawn. */
void sweep_plot(const struct sweep *sweep, struct plot *plot);

#endif
