/* Leaves the actuators at their safe values when the host stops. */
#include "ncap/site/stim.h"

#include "ncap/explain.h"
#include "support/clock.h"

#include <lib1451/function.h>

#include <math.h>

#define DEADLINE_SECONDS 5

static void stop_function_blocks(struct host *host)
{
    struct ieee1451_object *root = &host->ncap.block.object;

    for (struct ieee1451_object *object = root; object != NULL;
         object = ieee1451_object_walk(root, object)) {
        if (ieee1451_object_is(object, &ieee1451_function_block_class)) {
            struct ieee1451_call stop = {.operation = IEEE1451_OP_STOP};
            ieee1451_perform(object, &stop);
        }
    }
}

static void report_fault(const struct channel_setting *setting, enum ieee1451_error error,
                         const struct ieee1451_fault *fault)
{
    struct buffer words = {0};

    explain_fault(&words, error, fault);
    setting_report(setting, "the safe value was not set: %s", buffer_text(&words));
    buffer_free(&words);
}

static void written(struct ieee1451_call *call)
{
    struct channel_setting *setting = CONTAINER_OF(call, struct channel_setting, safe_write);

    if (setting->writing && call->error != IEEE1451_OK) {
        report_fault(setting, call->error, call->fault);
    }
    setting->writing = false;
}

static void write_safe_value(struct channel_setting *setting)
{
    const struct ieee1451_transducer *block = &setting->stim->station->block;
    struct ieee1451_parameter *parameter = setting->parameter;

    if (!block->attached) {
        report_fault(setting, block->tried ? block->fault.error : IEEE1451_ERROR_ABSENT,
                     block->tried ? &block->fault : NULL);
        return;
    }
    if (parameter == NULL || isnan(parameter->safe)) {
        setting_report(setting, "the safe value was not set: the settings do not fit the STIM");
        return;
    }
    size_t count = parameter->channel->value_count;
    setting->safe_values = allocate(count, sizeof(double));
    for (size_t i = 0; i < count; i++) {
        setting->safe_values[i] = parameter->safe;
    }
    setting->safe_write = (struct ieee1451_call){
        .operation = IEEE1451_OP_WRITE_AND_UPDATE,
        .in = {1, {ieee1451_numbers(setting->safe_values, count)}},
        .done = written,
    };
    setting->writing = true;
    ieee1451_perform(&parameter->object, &setting->safe_write);
}

static void give_up(struct channel_setting *setting)
{
    if (setting->writing) {
        setting_report(setting, "the safe value was not set: no answer came within %d s",
                       DEADLINE_SECONDS);
    }
    setting->writing = false;
}

static void for_each_safe_value(struct site *site, void (*act)(struct channel_setting *setting))
{
    for (struct site_stim *stim = site->stims; stim != NULL; stim = stim->next) {
        for (size_t i = 0; i < stim->setting_count; i++) {
            if (stim->settings[i].safe.text != NULL) {
                act(&stim->settings[i]);
            }
        }
    }
}

/* The site's writes, and those that function blocks make as they stop. */
static bool is_writing(const struct site *site)
{
    const struct ieee1451_object *root = &site->host->ncap.block.object;

    for (const struct site_stim *stim = site->stims; stim != NULL; stim = stim->next) {
        for (size_t i = 0; i < stim->setting_count; i++) {
            if (stim->settings[i].writing) {
                return true;
            }
        }
    }
    for (const struct ieee1451_object *object = root; object != NULL;
         object = ieee1451_object_walk(root, object)) {
        if (ieee1451_object_is(object, &ieee1451_output_class) &&
            ((const struct ieee1451_output *)object)->safe_write.error == IEEE1451_PENDING) {
            return true;
        }
    }
    return false;
}

void site_make_safe(struct service *service)
{
    struct site *site = CONTAINER_OF(service, struct site, service);
    uint64_t deadline_ns = clock_steady_ns() + DEADLINE_SECONDS * SECOND_NS;

    /* A host that never ran has moved nothing, and another may be using its STIMs. */
    if (!site->ran) {
        return;
    }
    stop_function_blocks(site->host);
    for_each_safe_value(site, write_safe_value);
    host_process(site->host);
    while (is_writing(site) && clock_steady_ns() < deadline_ns) {
        loop_wake_at(&site->host->loop, deadline_ns);
        host_step(site->host);
    }
    for_each_safe_value(site, give_up);
}
