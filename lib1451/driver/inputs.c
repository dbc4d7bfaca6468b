/* A calibration may take other channels as inputs. This finds them, and in what order. */
#include "private.h"

static bool is_placed(const struct ieee1451_driver *driver, uint8_t number)
{
    return state_of(driver, number)->wanted;
}

/* A raw number exists as soon as the round is read, a physical value only once it is corrected. */
static bool must_follow(const struct ieee1451_channel *channel, size_t input)
{
    return channel->calibration.channels[input] != channel->number &&
           channel->calibration.keys[input] == IEEE1451_TEDS2_INPUT_NCAP_SIDE;
}

static bool can_place(const struct ieee1451_driver *driver, const struct ieee1451_channel *channel)
{
    for (size_t i = 0; channel->corrected && i < channel->calibration.input_count; i++) {
        uint8_t number = channel->calibration.channels[i];
        const struct ieee1451_channel *input = ieee1451_driver_channel(driver, number);
        if (input == NULL || input->value_count == 0) {
            return false;
        }
        if (must_follow(channel, i) && !is_placed(driver, number)) {
            return false;
        }
    }
    return true;
}

/* For inputs that do not exist, have no data, or need each other in a circle. */
static void reject_calibration(struct ieee1451_driver *driver, struct ieee1451_channel *channel)
{
    /* The list is const for users only: discovery made it in writable memory. */
    struct ieee1451_driver_teds *teds = (struct ieee1451_driver_teds *)ieee1451_driver_find_teds(
        driver, IEEE1451_ADDRESS_CALIBRATION_TEDS, channel->number);

    teds->error = IEEE1451_ERROR_UNSUPPORTED;
    channel->flaw = teds;
    channel->corrected = false;
}

void lib1451_order_channels(struct ieee1451_driver *driver)
{
    size_t count = driver->meta.channel_count;
    size_t placed = 0;

    while (placed < count) {
        size_t before = placed;
        struct ieee1451_channel *stuck = NULL;
        for (struct ieee1451_channel *at = driver->channels; at < driver->channels + count; at++) {
            if (is_placed(driver, at->number)) {
                continue;
            }
            if (can_place(driver, at)) {
                state_of(driver, at->number)->wanted = true;
                driver->work->order[placed++] = at->number;
            } else {
                stuck = at;
            }
        }
        if (placed == before && stuck != NULL) {
            reject_calibration(driver, stuck);
        }
    }
    for (size_t i = 0; i < count; i++) {
        driver->work->states[i].wanted = false;
    }
}

/* An actuator that this driver has set needs no visit: its value is known. */
static bool needs_visit(const struct ieee1451_driver *driver, uint8_t number)
{
    const struct channel_state *state = state_of(driver, number);

    return ieee1451_channel_is_readable(&driver->channels[number - 1]) ||
           state->latest != &state->applied;
}

static void want(struct ieee1451_driver *driver, uint8_t number)
{
    struct channel_state *state = state_of(driver, number);

    if (!state->wanted) {
        state->wanted = true;
        driver->work->plan[driver->work->plan_size++] = number;
    }
}

static void want_inputs(struct ieee1451_driver *driver, uint8_t number)
{
    const struct ieee1451_channel *channel = &driver->channels[number - 1];

    for (size_t i = 0; channel->corrected && i < channel->calibration.input_count; i++) {
        uint8_t input = channel->calibration.channels[i];
        if (input != number && needs_visit(driver, input)) {
            want(driver, input);
        }
    }
}

static void close_plan(struct ieee1451_driver *driver)
{
    struct ieee1451_driver_work *work = driver->work;

    for (size_t i = 0; i < work->plan_size; i++) {
        want_inputs(driver, work->plan[i]);
    }
    if (work->plan_size == 1) {
        state_of(driver, work->plan[0])->wanted = false;
        return;
    }
    size_t sorted = 0;
    for (size_t i = 0; sorted < work->plan_size; i++) {
        struct channel_state *state = state_of(driver, work->order[i]);
        if (state->wanted) {
            state->wanted = false;
            work->plan[sorted++] = work->order[i];
        }
    }
}

void lib1451_plan_sensors(struct ieee1451_driver *driver, const uint8_t *channels, size_t count)
{
    driver->work->plan_size = 0;
    for (size_t i = 0; i < count; i++) {
        want(driver, channels[i]);
    }
    close_plan(driver);
}

void lib1451_plan_inputs(struct ieee1451_driver *driver, uint8_t actuator)
{
    driver->work->plan_size = 0;
    want_inputs(driver, actuator);
    close_plan(driver);
}

enum ieee1451_quality lib1451_gather_inputs(const struct ieee1451_driver *driver,
                                            const struct ieee1451_channel *channel, size_t index,
                                            double own)
{
    const struct ieee1451_teds2_calibration *calibration = &channel->calibration;
    enum ieee1451_quality worst = IEEE1451_QUALITY_GOOD;

    for (size_t i = 0; i < calibration->input_count; i++) {
        uint8_t number = calibration->channels[i];
        if (number == channel->number) {
            driver->work->inputs[i] = own;
            continue;
        }
        const struct ieee1451_data_format *format = &driver->channels[number - 1].teds.data;
        const struct ieee1451_sample *input = state_of(driver, number)->latest;
        /* Series of one length go value by value; any other input gives its last. */
        size_t at = input->count == channel->value_count ? index : input->count - 1;
        driver->work->inputs[i] =
            calibration->keys[i] == IEEE1451_TEDS2_INPUT_NCAP_SIDE
                ? input->values[at]
                : ieee1451_data_decode(format, input->raw + at * format->length);
        worst = input->quality > worst ? input->quality : worst;
    }
    return worst;
}

bool lib1451_solve(const struct ieee1451_driver *driver, const struct ieee1451_channel *channel,
                   size_t index, double output, double *own)
{
    const struct ieee1451_teds2_calibration *calibration = &channel->calibration;

    if (!channel->corrected) {
        *own = output;
        return true;
    }
    lib1451_gather_inputs(driver, channel, index, *own);
    for (size_t i = 0; i < calibration->input_count; i++) {
        if (calibration->channels[i] == channel->number) {
            bool exact = ieee1451_correct_inverse(calibration, driver->work->inputs, i, output);
            *own = driver->work->inputs[i];
            return exact;
        }
    }
    return false;
}
