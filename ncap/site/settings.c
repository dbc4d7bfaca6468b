/* Fits a <stim>'s rates, limits and safe values to the STIM that is on its link. */
#include "ncap/site/stim.h"

#include "teds/show/familiar.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void setting_report(const struct channel_setting *setting, const char *format, ...)
{
    const struct site_stim *stim = setting->stim;
    struct buffer words = {0};
    va_list arguments;

    if (stim->name != NULL) {
        buffer_printf(&words, "STIM %s", stim->name);
    } else {
        buffer_printf(&words, "STIM %u", stim->station->block.block.object.number);
    }
    buffer_printf(&words, ", channel %s: ", setting->name);
    va_start(arguments, format);
    buffer_vprintf(&words, format, arguments);
    va_end(arguments);
    report("%s", words.data);
    buffer_free(&words);
}

static bool protects(const struct channel_setting *setting)
{
    return setting->least.text != NULL || setting->greatest.text != NULL ||
           setting->safe.text != NULL;
}

/* No value is within these limits. */
static void lock(struct ieee1451_parameter *parameter)
{
    parameter->least = INFINITY;
    parameter->greatest = -INFINITY;
    parameter->safe = NAN;
}

/* At the precision of the TEDS. */
static bool is_within(const struct site_quantity *quantity, float least, float greatest,
                      const struct ieee1451_units *units, struct failure *failure)
{
    struct buffer range = {0};

    if (quantity->text == NULL ||
        !((float)quantity->value.si < least || (float)quantity->value.si > greatest)) {
        return true;
    }
    familiar_range(&range, units, least, greatest);
    failure_set(failure, "\"%.60s\" is outside the channel's range of %s", quantity->text,
                range.data);
    buffer_free(&range);
    return false;
}

/* So that a limit admits its own value, however the conversion to SI has rounded. */
static double slack(double limit)
{
    return fabs(limit) * 4 * DBL_EPSILON;
}

static bool set_limits(const struct channel_setting *setting, struct failure *failure)
{
    struct ieee1451_parameter *parameter = setting->parameter;
    const struct ieee1451_teds2_channel *teds = &parameter->channel->teds;
    const struct site_quantity *least = &setting->least;
    const struct site_quantity *greatest = &setting->greatest;
    const struct site_quantity *safe = &setting->safe;
    float lower = teds->lower_limit;
    float upper = teds->upper_limit;

    if (!site_quantity_fits(least, &teds->units, failure) ||
        !site_quantity_fits(greatest, &teds->units, failure) ||
        !site_quantity_fits(safe, &teds->units, failure) ||
        !is_within(least, lower, upper, &teds->units, failure)) {
        return false;
    }
    lower = least->text != NULL ? (float)least->value.si : lower;
    if (!is_within(greatest, lower, upper, &teds->units, failure)) {
        return false;
    }
    upper = greatest->text != NULL ? (float)greatest->value.si : upper;
    if (!is_within(safe, lower, upper, &teds->units, failure)) {
        return false;
    }
    if (least->text != NULL) {
        parameter->least = least->value.si - slack(least->value.si);
    }
    if (greatest->text != NULL) {
        parameter->greatest = greatest->value.si + slack(greatest->value.si);
    }
    if (safe->text != NULL) {
        parameter->safe = fmin(fmax(safe->value.si, parameter->least), parameter->greatest);
    }
    return true;
}

/* The first setting that names the channel, or NULL. */
static const struct channel_setting *setting_of(const struct site_stim *stim,
                                                const struct ieee1451_parameter *parameter)
{
    for (size_t i = 0; i < stim->setting_count; i++) {
        if (stim->settings[i].parameter == parameter) {
            return &stim->settings[i];
        }
    }
    return NULL;
}

static struct ieee1451_parameter *find_parameter(const struct channel_setting *setting)
{
    struct ieee1451_object *object = ieee1451_object_owned(
        &setting->stim->station->block.block.object, setting->name, strlen(setting->name));

    return object != NULL && ieee1451_object_is(object, &ieee1451_channel_parameter_class)
               ? (struct ieee1451_parameter *)object
               : NULL;
}

/* False if it was to protect an actuator, and there is no telling which. */
static bool apply_setting(struct channel_setting *setting)
{
    struct ieee1451_parameter *parameter = setting->parameter = find_parameter(setting);
    bool is_actuator = parameter != NULL && ieee1451_channel_is_writable(parameter->channel);
    struct failure failure = {"the site sets it twice"};

    if (!is_actuator && (parameter == NULL || protects(setting))) {
        setting_report(setting, "%s%s",
                       parameter == NULL ? "no one channel has that name or number"
                                         : "it has limits or a safe value, but is not an actuator",
                       protects(setting) ? "; actuators without settings take no writes" : "");
        return !protects(setting);
    }
    if (setting->period_ns != 0 && parameter->channel->teds.type != IEEE1451_SENSOR) {
        setting_report(setting, "its rate is not used, as it is not a plain sensor");
    }
    if (setting_of(setting->stim, parameter) != setting ||
        (is_actuator && !set_limits(setting, &failure))) {
        setting_report(setting, "%s%s", failure.message, is_actuator ? "; it takes no writes" : "");
        lock(parameter);
    }
    return true;
}

static void start_sampling(struct site_stim *stim, const struct ieee1451_parameter *parameter)
{
    const struct channel_setting *setting = setting_of(stim, parameter);
    struct host *host = stim->station->host;
    uint64_t period_ns = setting != NULL ? setting->period_ns : 0;

    period_ns = period_ns != 0 ? period_ns : stim->period_ns;
    if (host->history != NULL) {
        period_ns = period_ns != 0 ? period_ns : stim->site->history.period_ns;
        history_set_period(host->history, parameter, period_ns);
    }
    if (period_ns == 0) {
        return;
    }
    struct sampler *sampler = &stim->samplers[stim->sampler_count++];
    snprintf(sampler->tag, sizeof sampler->tag, "%u/%u", stim->station->block.block.object.number,
             parameter->channel->number);
    sampler->subscriber = (struct ieee1451_subscriber){
        .key = IEEE1451_KEY_SAMPLE, .tag = sampler->tag, .period_ns = period_ns};
    ieee1451_subscribe(&host->ncap, &sampler->subscriber);
}

static void forget_stim(struct site_stim *stim)
{
    for (size_t i = 0; i < stim->sampler_count; i++) {
        ieee1451_unsubscribe(&stim->samplers[i].subscriber);
    }
    free(stim->samplers);
    stim->samplers = NULL;
    stim->sampler_count = 0;
    for (size_t i = 0; i < stim->setting_count; i++) {
        stim->settings[i].parameter = NULL;
    }
}

void settings_apply(struct site_stim *stim)
{
    struct ieee1451_transducer *block = &stim->station->block;
    bool all_placed = true;

    forget_stim(stim);
    if (!block->attached) {
        return;
    }
    for (size_t i = 0; i < stim->setting_count; i++) {
        all_placed = apply_setting(&stim->settings[i]) && all_placed;
    }
    stim->samplers = allocate(block->driver.meta.channel_count, sizeof *stim->samplers);
    for (size_t i = 0; i < block->driver.meta.channel_count; i++) {
        struct ieee1451_parameter *parameter = &block->parameters[i].parameter;
        const struct channel_setting *setting = setting_of(stim, parameter);
        if (parameter->channel->teds.type == IEEE1451_SENSOR) {
            start_sampling(stim, parameter);
        } else if (!all_placed && (setting == NULL || !protects(setting))) {
            lock(parameter);
        }
    }
}
