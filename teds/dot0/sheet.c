/* The headline and the calibration curves of a 1451.0 data sheet. */
#include "support/memory.h"
#include "support/number.h"
#include "support/text.h"
#include "teds/dot0/dot0.h"
#include "teds/family/sweep.h"
#include "teds/show/parts.h"

#include <math.h>
#include <stdlib.h>

/* One axis of a curve: raw numbers, or a channel's physical values. */
static struct familiar_unit label_axis(struct buffer *label, const struct records *records,
                                       unsigned channel, bool is_physical)
{
    struct familiar_unit unit = {.scale = 1};
    struct record record;

    if (is_physical && record_find(records, IEEE1451_TEDS0_CHANNEL, channel, &record) == 1) {
        unit = dot0_unit(record.teds.tuples, false);
    }
    buffer_add_text(label, !is_physical ? "raw" : unit.symbol[0] != '\0' ? unit.symbol : "value");
    return unit;
}

/* Where an input's outer boundaries are infinite, its ends are what its channel allows. */
static void bound_span(const struct records *records,
                       const struct ieee1451_teds2_calibration *curve, size_t input, double span[2])
{
    float lower = (float)span[0];
    float upper = (float)span[1];
    struct record record;

    if (!isfinite(upper - lower) &&
        record_find(records, IEEE1451_TEDS0_CHANNEL, curve->channels[input], &record) == 1) {
        struct ieee1451_teds0_tuples all = record.teds.tuples;
        struct ieee1451_teds0_tuples sample =
            ieee1451_teds0_tuple_find(all, IEEE1451_TEDS0_CHANNEL_SAMPLE);
        uint32_t model = IEEE1451_MODEL_SINGLE;
        uint32_t bits = 0;
        unsigned_in(sample, IEEE1451_TEDS0_CHANNEL_MODEL, &model);
        if (curve->keys[input] == IEEE1451_TEDS2_INPUT_NCAP_SIDE) {
            float_in(all, IEEE1451_TEDS0_CHANNEL_LOWER_LIMIT, &lower);
            float_in(all, IEEE1451_TEDS0_CHANNEL_UPPER_LIMIT, &upper);
        } else if (model == IEEE1451_MODEL_INTEGER &&
                   unsigned_in(sample, IEEE1451_TEDS0_CHANNEL_BITS, &bits)) {
            lower = 0;
            upper = exp2f((float)bits) - 1;
        }
    }
    span[0] = lower;
    span[1] = upper;
}

/* Along the channel's own input, with any other in the middle of its span. */
static void add_plot(const struct records *records, unsigned channel,
                     const struct ieee1451_teds0_calibration *calibration, struct sheet *sheet)
{
    const struct ieee1451_teds2_calibration *curve = &calibration->curve;
    struct sweep sweep;
    size_t own = 0;

    sweep_init(&sweep, curve);
    for (size_t i = 0; i < curve->input_count; i++) {
        bound_span(records, curve, i, sweep.spans[i]);
        own = curve->channels[i] == channel ? i : own;
    }
    bool takes_physical = curve->keys[own] == IEEE1451_TEDS2_INPUT_NCAP_SIDE;
    bool gives_raw = takes_physical && (curve->channels[own] == channel || channel == 0);
    struct plot *plot = sheet_add_plot(sheet);

    sweep.along = own;
    sweep.slope = calibration->slope;
    sweep.intercept = calibration->intercept;
    sweep.x = label_axis(&plot->x_label, records, curve->channels[own], takes_physical);
    sweep.y = label_axis(&plot->y_label, records, channel, !gives_raw);
    buffer_printf(&plot->title, "Calibration of channel %u%s",
                  channel != 0 ? channel : curve->channels[own],
                  curve->input_count > 1 ? ", with its other inputs at mid-range" : "");
    sweep_plot(&sweep, plot);
}

void dot0_sheet(const struct teds_files *files, struct sheet *sheet)
{
    struct ieee1451_teds0_calibration calibration;
    struct records records = records_of(files);
    struct failure ignored;
    struct record record;
    struct pool pool;

    if (record_find(&records, IEEE1451_TEDS0_NAME, 0, &record) > 0) {
        struct ieee1451_bytes name = ieee1451_teds0_name(&record.teds);
        text_for_terminal(&sheet->headline, name.data, name.size);
    }
    if (record_find(&records, IEEE1451_TEDS0_META, 0, &record) > 0) {
        buffer_add_text(&sheet->headline, sheet->headline.size > 0 ? ", TIM " : "TIM ");
        number_add_hex(
            &sheet->headline,
            ieee1451_teds0_tuple_find(record.teds.tuples, IEEE1451_TEDS0_META_UUID).bytes);
    }
    for (size_t i = 0; i < files->count; i++) {
        pool_init(&pool, 2 * IEEE1451_TEDS_MAX_SIZE);
        if (record_open(&files->items[i], &record, &ignored) &&
            ieee1451_teds0_calibration_decode(&record.teds, &pool.memory, &calibration) ==
                IEEE1451_OK) {
            add_plot(&records, record.channel, &calibration, sheet);
        }
        pool_free(&pool);
    }
    free(records.items);
}
