#include "teds/dot2/sheet.h"

#include "support/text.h"
#include "teds/family/sweep.h"
#include "teds/show/parts.h"

static void add_words(struct buffer *out, const char *before, struct ieee1451_bytes text)
{
    if (text.size > 0) {
        buffer_add_text(out, out->size > 0 ? before : "");
        text_for_terminal(out, text.data, text.size);
    }
}

/* Labels an axis with the channel's physical value or its raw number, and returns the unit. */
static struct familiar_unit label_axis(struct buffer *label, const struct teds_set *set,
                                       uint8_t number, bool physical)
{
    struct familiar_unit unit = {.scale = 1};
    struct ieee1451_teds2_channel channel;

    if (!physical) {
        buffer_add_text(label, "raw");
    } else if (teds_set_channel(set, number, &channel)) {
        unit = familiar_unit_for(&channel.units, channel.lower_limit, channel.upper_limit);
        buffer_add_text(label, unit.symbol[0] != '\0' ? unit.symbol : "value");
    } else {
        buffer_add_text(label, "value (SI)");
    }
    return unit;
}

static void add_curve(const struct source *source, const struct teds_image *image,
                      struct sheet *sheet)
{
    struct ieee1451_teds2_calibration calibration = {0};
    struct sweep sweep;

    ieee1451_teds2_calibration_decode(image->bytes, &calibration);
    if (calibration.input_count == 0) {
        return;
    }
    struct plot *plot = sheet_add_plot(sheet);
    struct ieee1451_teds2_channel channel;
    bool from_physical = calibration.keys[0] == IEEE1451_TEDS2_INPUT_NCAP_SIDE;
    bool actuator = teds_set_channel(&source->set, image->channel, &channel)
                        ? channel.type == IEEE1451_ACTUATOR
                        : from_physical && calibration.input_count == 1;

    sweep_init(&sweep, &calibration);
    sweep.x = label_axis(&plot->x_label, &source->set, calibration.channels[0], from_physical);
    sweep.y = label_axis(&plot->y_label, &source->set, image->channel, !actuator);
    sweep_plot(&sweep, plot);
    buffer_add_text(&plot->title, "Calibration");
    if (source->suffix != NULL) {
        buffer_printf(&plot->title, " of channel %d", image->channel);
    }
    if (calibration.input_count > 1) {
        buffer_add_text(&plot->title, " against x1, with the other inputs at mid-range");
    }
}

void dot2_sheet(const struct source *source, struct sheet *sheet)
{
    for (size_t i = 0; i < source->set.count; i++) {
        const struct teds_image *image = &source->set.images[i];
        struct ieee1451_teds2_identity identity;

        if (image->kind == IEEE1451_TEDS2_CALIBRATION) {
            add_curve(source, image, sheet);
        } else if (image->kind == IEEE1451_TEDS2_META_ID && language_at(image, 0, &identity)) {
            add_words(&sheet->headline, "; ", identity.manufacturer);
            add_words(&sheet->headline, " ", identity.model);
            add_words(&sheet->headline, ", serial ", identity.serial);
        }
    }
}
