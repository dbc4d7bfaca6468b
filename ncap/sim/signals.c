#include "ncap/sim/signals.h"

#include "support/memory.h"

#include <lib1451/correction.h>

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* Calibrations may depend on each other in a ring. Each pass then comes closer. */
#define MOST_PASSES 32

struct source {
    const struct ieee1451_teds2_channel *teds;
    struct simulated_signal signal;
    struct ieee1451_data_span span;
    /* The description's calibration is the physics: writing another changes no raw number. */
    struct ieee1451_teds2_calibration calibration; /* no inputs if the NCAP corrects nothing */
    double *inputs;
    size_t own_input; /* input_count if the channel is not among them */
    double level;     /* that `raw` was worked out for */
    double raw;
    uint64_t pass; /* that last visited it */
    uint8_t *applied;
    uint64_t applied_count;
    double posted; /* NaN if none waits */
};

struct signals {
    size_t count;
    int64_t time_ns;
    double offset; /* seconds after that, along a series */
    uint64_t pass;
    bool moved;
    atomic_bool has_posted;
    pthread_mutex_t posting; /* guards every `posted` */
    struct source sources[]; /* by channel number */
};

static double wave_level(const struct signals *signals, const struct simulated_signal *signal)
{
    if (signal->wave <= WAVE_CONSTANT || !(signal->period > 0)) {
        return signal->least;
    }
    /* Seconds since 1970 leave a double too few digits, so drop the whole periods first. */
    int64_t whole_seconds = signals->time_ns / 1000000000;
    double seconds = fmod((double)whole_seconds, signal->period) +
                     (double)(signals->time_ns % 1000000000) * 1e-9 + signals->offset;
    double phase = seconds / signal->period - floor(seconds / signal->period);
    double height = phase;

    if (signal->wave == WAVE_SINE) {
        height = (1 + sin(2 * M_PI * phase)) / 2;
    } else if (signal->wave == WAVE_SQUARE) {
        height = phase < 0.5;
    } else if (signal->wave == WAVE_TRIANGLE) {
        height = 1 - fabs(2 * phase - 1);
    }
    return signal->least + height * (signal->greatest - signal->least);
}

/* A converter saturates, and has only whole codes. */
static double converted(const struct source *source, double raw)
{
    raw = fmin(fmax(raw, source->span.least), source->span.greatest);
    return source->span.step > 0 ? round(raw / source->span.step) * source->span.step : raw;
}

static double physical_of(struct source *source)
{
    bool outside;

    if (source->own_input == source->calibration.input_count) {
        return source->raw;
    }
    if (source->teds->type == IEEE1451_ACTUATOR) {
        ieee1451_correct_inverse(&source->calibration, source->inputs, source->own_input,
                                 source->raw);
        return source->inputs[source->own_input];
    }
    source->inputs[source->own_input] = source->raw;
    return ieee1451_correct(&source->calibration, source->inputs, &outside);
}

/* Brings `raw` up to date, after that of each channel on which it depends. */
static void visit(struct signals *signals, struct source *source)
{
    const struct ieee1451_teds2_calibration *calibration = &source->calibration;

    if (source->pass == signals->pass) {
        return;
    }
    source->pass = signals->pass;
    for (size_t i = 0; i < calibration->input_count; i++) {
        size_t number = calibration->channels[i];

        if (i != source->own_input && number >= 1 && number <= signals->count) {
            struct source *other = &signals->sources[number];

            visit(signals, other);
            source->inputs[i] = calibration->keys[i] == IEEE1451_TEDS2_INPUT_NCAP_SIDE
                                    ? physical_of(other)
                                    : other->raw;
        }
    }
    double level = wave_level(signals, &source->signal);
    if (source->teds->type == IEEE1451_ACTUATOR ||
        (level == source->level && calibration->input_count <= 1)) {
        return;
    }
    double raw = level;
    if (!source->signal.raw && source->own_input < calibration->input_count) {
        source->inputs[source->own_input] = source->raw;
        ieee1451_correct_inverse(calibration, source->inputs, source->own_input, level);
        raw = source->inputs[source->own_input];
    }
    raw = converted(source, raw);
    signals->moved |= raw != source->raw;
    source->level = level;
    source->raw = raw;
}

static double settled_raw(struct signals *signals, struct source *source)
{
    unsigned passes = source->calibration.input_count > 1 ? MOST_PASSES : 1;

    do {
        signals->pass++;
        signals->moved = false;
        visit(signals, source);
    } while (signals->moved && --passes > 0);
    return source->raw;
}

void signals_post_constant(struct signals *signals, uint8_t channel, double level)
{
    pthread_mutex_lock(&signals->posting);
    signals->sources[channel].posted = level;
    atomic_store(&signals->has_posted, true);
    pthread_mutex_unlock(&signals->posting);
}

/* All of them, since one channel's calibration may depend on another's level. */
static void take_posted(struct signals *signals)
{
    pthread_mutex_lock(&signals->posting);
    for (size_t number = 1; number <= signals->count; number++) {
        struct source *source = &signals->sources[number];

        if (!isnan(source->posted)) {
            signals_set_constant(signals, (uint8_t)number, source->posted, false);
            source->posted = NAN;
        }
    }
    atomic_store(&signals->has_posted, false);
    pthread_mutex_unlock(&signals->posting);
}

void signals_sample(struct signals *signals, uint8_t channel, int64_t time_ns, uint8_t *data)
{
    struct source *source = &signals->sources[channel];
    const struct ieee1451_teds2_channel *teds = source->teds;

    if (atomic_load(&signals->has_posted)) {
        take_posted(signals);
    }
    signals->time_ns = time_ns;
    for (size_t i = 0; i <= teds->data.repetitions; i++, data += teds->data.length) {
        double offset = teds->series_origin + (double)i * teds->series_increment;

        signals->offset = teds->data.repetitions > 0 && isfinite(offset) ? offset : 0;
        double raw = settled_raw(signals, source);
        /* The top code of a very wide integer rounds up as a double, out of the model. */
        if (ieee1451_data_encode(&teds->data, raw, data) != IEEE1451_OK) {
            ieee1451_data_encode(&teds->data, nextafter(raw, 0), data);
        }
    }
}

void signals_set_constant(struct signals *signals, uint8_t channel, double level, bool raw)
{
    signals->sources[channel].signal = (struct simulated_signal){
        .wave = WAVE_CONSTANT, .raw = raw, .least = level, .greatest = level};
    signals->sources[channel].level = NAN;
}

void signals_apply(struct signals *signals, uint8_t channel, const uint8_t *data)
{
    struct source *source = &signals->sources[channel];

    memcpy(source->applied, data, ieee1451_data_size(&source->teds->data));
    source->applied_count++;
    if (source->teds->type == IEEE1451_ACTUATOR) {
        source->raw = signals_applied_raw(signals, channel, source->teds->data.repetitions);
    }
}

uint64_t signals_applied_count(const struct signals *signals, uint8_t channel)
{
    return signals->sources[channel].applied_count;
}

double signals_applied_raw(const struct signals *signals, uint8_t channel, size_t index)
{
    const struct source *source = &signals->sources[channel];
    const struct ieee1451_data_format *format = &source->teds->data;

    return ieee1451_data_decode(format, source->applied + index * format->length);
}

static void load_calibration(struct source *source, const struct teds_set *set, uint8_t channel)
{
    const struct teds_image *image = teds_set_find(set, IEEE1451_ADDRESS_CALIBRATION_TEDS, channel);
    struct ieee1451_teds2_calibration *calibration = &source->calibration;
    uint8_t key = source->teds->calibration_key;

    if (image == NULL || key < IEEE1451_TEDS2_CALIBRATION_FIXED ||
        key > IEEE1451_TEDS2_CALIBRATION_SELF ||
        ieee1451_teds2_calibration_decode(image->bytes, calibration) != IEEE1451_OK) {
        *calibration = (struct ieee1451_teds2_calibration){0};
        return;
    }
    source->inputs = allocate(calibration->input_count, sizeof *source->inputs);
    while (source->own_input < calibration->input_count &&
           calibration->channels[source->own_input] != channel) {
        source->own_input++;
    }
}

struct signals *signals_new(const struct description *description, const struct stim_layout *layout)
{
    size_t count = layout->config.channel_count;
    struct signals *signals = allocate(1, sizeof *signals + (count + 1) * sizeof(struct source));

    signals->count = count;
    pthread_mutex_init(&signals->posting, NULL);
    for (size_t number = 1; number <= count; number++) {
        struct source *source = &signals->sources[number];

        source->teds = &layout->channels[number - 1];
        source->signal = description->signals[number];
        source->level = NAN;
        source->posted = NAN;
        if (source->signal.wave == WAVE_NONE) {
            signals_set_constant(signals, (uint8_t)number, 0, true);
        }
        if (source->teds->type != IEEE1451_EVENT_SENSOR) {
            source->span = ieee1451_data_span_of(&source->teds->data);
            source->applied = allocate(layout->config.channels[number - 1].size, 1);
            load_calibration(source, &description->teds, (uint8_t)number);
        }
    }
    return signals;
}

void signals_free(struct signals *signals)
{
    for (size_t number = 1; number <= signals->count; number++) {
        free(signals->sources[number].inputs);
        free(signals->sources[number].applied);
    }
    pthread_mutex_destroy(&signals->posting);
    free(signals);
}
