/* A channel's range, its data model, and the calibration between the two. */
#include "teds/check/checker.h"

#include "teds/show/familiar.h"
#include "teds/show/show.h"

#include <lib1451/correction.h>

#include <float.h>
#include <math.h>
#include <string.h>

#define CURVE_SAMPLES 256

struct interval {
    double least;
    double greatest;
};

static void check_limits(const struct checker *checker,
                         const struct ieee1451_teds2_channel *channel)
{
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];

    ieee1451_units_symbol(&channel->units, symbol);
    if (channel->lower_limit > channel->upper_limit) {
        note(checker, SEVERITY_ERROR, "the lower limit, %g, is above the upper limit, %g",
             channel->lower_limit, channel->upper_limit);
    }
    if (strcmp(symbol, "K") == 0 && channel->lower_limit < 0) {
        note(checker, SEVERITY_WARNING, "the lower limit of %g K is below absolute zero",
             channel->lower_limit);
    }
    if (channel->uncertainty < 0) {
        note(checker, SEVERITY_ERROR, "the uncertainty of %g is negative", channel->uncertainty);
    }
}

static void widen(struct interval *interval, const struct ieee1451_teds2_calibration *calibration,
                  double input)
{
    bool outside;
    double output = ieee1451_correct(calibration, &input, &outside);

    interval->least = fmin(interval->least, output);
    interval->greatest = fmax(interval->greatest, output);
}

/* What a calibration of one input makes of an interval. */
static struct interval image_of(const struct ieee1451_teds2_calibration *calibration,
                                struct interval inputs)
{
    struct interval outputs = {INFINITY, -INFINITY};

    for (int i = 0; i <= CURVE_SAMPLES; i++) {
        widen(&outputs, calibration,
              inputs.least + (inputs.greatest - inputs.least) * i / CURVE_SAMPLES);
    }
    for (size_t i = 0; i < calibration->boundaries.count; i++) {
        double boundary = ieee1451_float_get(calibration->boundaries.data, i);
        widen(&outputs, calibration, fmin(fmax(boundary, inputs.least), inputs.greatest));
    }
    return outputs;
}

static bool exceeds(struct interval wanted, struct interval reached, double slack)
{
    slack += 4 * FLT_EPSILON * fmax(fabs(reached.least), fabs(reached.greatest));
    return wanted.least < reached.least - slack || wanted.greatest > reached.greatest + slack;
}

/* `calibration` is NULL where values pass as they are. */
static void check_reach(const struct checker *checker, const struct ieee1451_teds2_channel *channel,
                        const struct ieee1451_teds2_calibration *calibration)
{
    if (!ieee1451_data_is_valid(&channel->data)) {
        return;
    }
    struct ieee1451_data_span span = ieee1451_data_span_of(&channel->data);
    struct interval range = {channel->lower_limit, channel->upper_limit};
    struct interval reach = {span.least, span.greatest};
    double slack = span.step / 2;
    if (span.step == 0) {
        return;
    }
    if (calibration != NULL && channel->type == IEEE1451_ACTUATOR) {
        struct interval needed = image_of(calibration, range);
        if (exceeds(needed, reach, slack)) {
            note(checker, SEVERITY_WARNING,
                 "the range needs raw values from %g to %g, but the data model reaches only %g to "
                 "%g",
                 needed.least, needed.greatest, reach.least, reach.greatest);
        }
        return;
    }
    if (calibration != NULL) {
        /* By custom, a converter's full scale is one code beyond its last. */
        struct interval beyond =
            image_of(calibration, (struct interval){span.greatest, span.greatest + span.step});
        slack = beyond.greatest - beyond.least;
        reach = image_of(calibration, reach);
    }
    if (exceeds(range, reach, slack)) {
        struct buffer text = {0};
        familiar_range(&text, &channel->units, range.least, range.greatest);
        buffer_add_text(&text, ", but the data model reaches only ");
        familiar_range(&text, &channel->units, reach.least, reach.greatest);
        note(checker, SEVERITY_WARNING, "the range is %s%s", text.data,
             calibration == NULL ? " without a calibration" : "");
        buffer_free(&text);
    }
}

static void check_calibration_key(const struct checker *checker,
                                  const struct ieee1451_teds2_channel *channel)
{
    const struct teds_image *image =
        teds_set_find(checker->set, IEEE1451_ADDRESS_CALIBRATION_TEDS, checker->channel);
    uint8_t key = channel->calibration_key;
    bool writable = key == IEEE1451_TEDS2_CALIBRATION_MODIFIABLE ||
                    key == IEEE1451_TEDS2_CALIBRATION_STIM_MODIFIABLE;

    if (key == IEEE1451_TEDS2_CALIBRATION_CUSTOM || calibration_key_name(key) == NULL) {
        return;
    }
    if (key == IEEE1451_TEDS2_CALIBRATION_NONE) {
        if (image != NULL) {
            note(checker, SEVERITY_ERROR,
                 "there is a Calibration TEDS, but the calibration key is \"none\"");
        }
    } else if (image == NULL && checker->whole) {
        /* With any other key it may be written later, or is the STIM's own affair. */
        note(checker, key == IEEE1451_TEDS2_CALIBRATION_FIXED ? SEVERITY_ERROR : SEVERITY_WARNING,
             "the calibration key is \"%s\", but there is no Calibration TEDS",
             calibration_key_name(key));
    } else if (image != NULL && writable && image->bytes.size > channel->keys.writable_length) {
        note(checker, SEVERITY_WARNING,
             "the Calibration TEDS has %zu bytes, but the writable length is %u", image->bytes.size,
             channel->keys.writable_length);
    }
}

static bool ncap_corrects(const struct ieee1451_teds2_channel *channel)
{
    return channel->calibration_key >= IEEE1451_TEDS2_CALIBRATION_FIXED &&
           channel->calibration_key <= IEEE1451_TEDS2_CALIBRATION_CUSTOM;
}

void check_channel(const struct checker *checker, const struct ieee1451_teds2_channel *channel)
{
    const struct ieee1451_data_format *data = &channel->data;
    bool may_lack_data =
        channel->type == IEEE1451_EVENT_SENSOR || channel->type == IEEE1451_GENERAL_TRANSDUCER;

    check_fields(checker, IEEE1451_TEDS2_CHANNEL, channel);
    check_limits(checker, channel);
    if (data_model_name(data->model) != NULL && !ieee1451_data_is_valid(data) &&
        !(may_lack_data && data->length == 0)) {
        note(checker, SEVERITY_ERROR, "the %s data model cannot have %d bits in %d bytes",
             data_model_name(data->model), data->bits, data->length);
    }
    if (!ncap_corrects(channel)) {
        check_reach(checker, channel, NULL);
    }
    check_calibration_key(checker, channel);
    check_keys(checker, &channel->keys);
    if (checker->meta != NULL) {
        check_meta_covers(checker, channel);
    }
    check_spare(checker, channel->spare);
}

static void check_input(const struct checker *checker, size_t index, uint8_t number, uint8_t key)
{
    struct ieee1451_teds2_channel input;

    if (number == IEEE1451_GLOBAL ||
        (checker->meta != NULL && number > checker->meta->channel_count)) {
        note(checker, SEVERITY_ERROR, "calibration input %zu is channel %d, which does not exist",
             index + 1, number);
    } else if (teds_set_channel(checker->set, number, &input)) {
        if (input.data.length == 0) {
            note(checker, SEVERITY_ERROR, "calibration input %zu is channel %d, which has no data",
                 index + 1, number);
        }
        if (number == checker->channel &&
            (key == IEEE1451_TEDS2_INPUT_NCAP_SIDE) != (input.type == IEEE1451_ACTUATOR)) {
            note(checker, SEVERITY_WARNING, "calibration input %zu is the calibration's own result",
                 index + 1);
        }
    }
}

void check_calibration(const struct checker *checker,
                       const struct ieee1451_teds2_calibration *calibration)
{
    struct ieee1451_teds2_channel channel;

    for (size_t k = 0; k < calibration->input_count; k++) {
        check_input(checker, k, calibration->channels[k], calibration->keys[k]);
    }
    if (calibration->input_count == 1 && calibration->channels[0] == checker->channel &&
        teds_set_channel(checker->set, checker->channel, &channel) && ncap_corrects(&channel)) {
        check_reach(checker, &channel, calibration);
    }
}
