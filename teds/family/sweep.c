#include "teds/family/sweep.h"

#include <math.h>

void sweep_init(struct sweep *sweep, const struct ieee1451_teds2_calibration *curve)
{
    size_t first = 0;

    *sweep = (struct sweep){.curve = curve, .slope = 1};
    for (size_t k = 0; k < curve->input_count; k++) {
        size_t last = first + curve->segments[k];
        sweep->spans[k][0] = ieee1451_float_get(curve->boundaries.data, first);
        sweep->spans[k][1] = ieee1451_float_get(curve->boundaries.data, last);
        first = last + 1;
    }
}

void sweep_plot(const struct sweep *sweep, struct plot *plot)
{
    const double *span = sweep->spans[sweep->along];
    double inputs[UINT8_MAX];
    bool outside;

    for (size_t k = 0; k < sweep->curve->input_count; k++) {
        inputs[k] = (sweep->spans[k][0] + sweep->spans[k][1]) / 2;
        if (!isfinite(inputs[k])) {
            return;
        }
    }
    for (size_t i = 0; i < PLOT_POINTS; i++) {
        inputs[sweep->along] = span[0] + (span[1] - span[0]) * (double)i / (PLOT_POINTS - 1);
        double output =
            sweep->slope * ieee1451_correct(sweep->curve, inputs, &outside) + sweep->intercept;
        plot->x[i] = (inputs[sweep->along] - sweep->x.offset) / sweep->x.scale;
        plot->y[i] = (output - sweep->y.offset) / sweep->y.scale;
    }
    plot->count = PLOT_POINTS;
}
