#include "ncap/check/probe.h"

#include "ncap/explain/explain.h"
#include "support/clock.h"

#include <string.h>

/* Long enough for an HDL simulator, whose time moves only while it is asked. */
#define SETTLE_NS (10 * MILLISECOND_NS)

static void conclude(struct probe *probe, enum verdict verdict, const char *format,
                     va_list arguments) PRINTF_LIKE(3, 0);

static void conclude(struct probe *probe, enum verdict verdict, const char *format,
                     va_list arguments)
{
    if (probe->verdict == VERDICT_PASS) {
        probe->verdict = verdict;
        buffer_vprintf(&probe->words, format, arguments);
    }
}

bool probe_fail(struct probe *probe, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    conclude(probe, VERDICT_FAIL, format, arguments);
    va_end(arguments);
    return false;
}

bool probe_skip(struct probe *probe, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    conclude(probe, VERDICT_SKIP, format, arguments);
    va_end(arguments);
    return false;
}

bool probe_blame(struct probe *probe, const struct ieee1451_fault *fault)
{
    struct buffer words = {0};

    explain_fault(&words, fault->error, fault);
    probe_fail(probe, "%s", words.data);
    buffer_free(&words);
    return false;
}

bool probe_did(struct probe *probe, enum ieee1451_error error)
{
    return error == IEEE1451_OK || probe_blame(probe, &probe->driver.fault);
}

bool probe_get(struct probe *probe, uint8_t address, uint8_t channel, uint8_t *data, size_t size)
{
    return probe_did(probe, ieee1451_driver_get(&probe->driver, address, channel, data, size));
}

bool probe_get_word(struct probe *probe, uint8_t address, uint8_t channel, uint16_t *word)
{
    uint8_t bytes[2] = {0};
    bool done = probe_get(probe, address, channel, bytes, sizeof bytes);

    *word = (uint16_t)(bytes[0] << 8 | bytes[1]);
    return done;
}

bool probe_put_word(struct probe *probe, uint8_t address, uint8_t channel, uint16_t word)
{
    const uint8_t bytes[] = {(uint8_t)(word >> 8), (uint8_t)word};

    return probe_did(probe,
                     ieee1451_driver_put(&probe->driver, address, channel, bytes, sizeof bytes));
}

bool probe_step(struct probe *probe, struct ieee1451_step step)
{
    struct ieee1451_link *link = probe->driver.link;
    struct ieee1451_fault fault = {.place = IEEE1451_FAULT_IN_STEP, .step = step};

    if (step.limit_ns == 0) {
        fault.step.limit_ns = probe->driver.timeout_ns;
    }
    fault.error = link->ops->run(link, &fault.step, 1, &fault.link);
    if (fault.error != IEEE1451_OK && fault.link.detail != NULL) {
        strncpy(fault.detail, fault.link.detail, sizeof fault.detail - 1);
    }
    return fault.error == IEEE1451_OK || probe_blame(probe, &fault);
}

bool probe_still_answers(struct probe *probe, const char *after)
{
    enum {
        COMPARED = 16
    };
    const struct ieee1451_driver_teds *meta =
        ieee1451_driver_find_teds(&probe->driver, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL);
    uint8_t head[COMPARED];

    if (!probe_get(probe, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL, head, sizeof head)) {
        buffer_printf(&probe->words, ", following %s", after);
        return false;
    }
    return memcmp(head, meta->bytes.data, sizeof head) == 0 ||
           probe_fail(probe, "the Meta-TEDS reads wrongly after %s", after);
}

bool probe_settle(struct probe *probe)
{
    return probe_step(probe,
                      (struct ieee1451_step){.kind = IEEE1451_STEP_WAIT, .limit_ns = SETTLE_NS});
}

const struct ieee1451_channel *probe_sensor(struct probe *probe)
{
    if (!probe->may_trigger) {
        probe_skip(probe, "a trigger might reach an actuator");
        return NULL;
    }
    for (size_t i = 0; i < probe->driver.meta.channel_count; i++) {
        if (ieee1451_channel_is_plain_sensor(&probe->driver.channels[i])) {
            return &probe->driver.channels[i];
        }
    }
    probe_skip(probe, "the STIM has no sensor to trigger");
    return NULL;
}

bool probe_has_actuators(const struct probe *probe)
{
    for (size_t i = 0; i < probe->driver.meta.channel_count; i++) {
        if (ieee1451_channel_is_writable(&probe->driver.channels[i])) {
            return true;
        }
    }
    return false;
}
