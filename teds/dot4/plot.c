/* The data sheet's curve: the physical value against the electrical reading. */
#include "teds/dot4/dot4.h"

#include "teds/dot4/value.h"

#include <math.h>

void dot4_plot(const struct dot4_record *record, bool among_others, struct sheet *sheet)
{
    const struct dot4_entry *electrical = dot4_find(record, "MinElecVal");
    /* A sensor with only a sensitivity states no range, so a volt either way stands for one. */
    double lower = electrical != NULL ? dot4_number(electrical) : -1;
    double upper = electrical != NULL ? dot4_value(record, "MaxElecVal") : 1;
    const char *unit = NULL;
    struct plot curve = {0};

    for (size_t i = 0; lower < upper && i < PLOT_POINTS; i++) {
        double reading = lower + (upper - lower) * (double)i / (PLOT_POINTS - 1);
        struct ieee1451_teds4_quantity physical;

        if (ieee1451_teds4_convert(&record->stream, reading, &physical) == IEEE1451_TEDS4_OK &&
            isfinite(physical.value)) {
            curve.x[curve.count] = reading;
            curve.y[curve.count++] = physical.value;
            unit = physical.unit;
        }
    }
    if (curve.count < 2) {
        return;
    }
    buffer_add_text(&curve.title, among_others ? "Calibration of " : "Calibration");
    if (among_others) {
        dot4_headline(record, &curve.title);
    }
    buffer_printf(&curve.x_label, "Reading (%s)", electrical != NULL ? electrical->unit : "V");
    buffer_printf(&curve.y_label, "Physical value (%s)", unit);
    *sheet_add_plot(sheet) = curve;
}
