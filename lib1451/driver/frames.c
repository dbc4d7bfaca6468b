/* Builds steps with the deadlines that the TEDS call for, runs them, and records what fails. */
#include "private.h"

#include <math.h>
#include <string.h>

/* No time in a TEDS is believed beyond this. */
#define LONGEST_SECONDS 3600.0F

uint64_t lib1451_nanoseconds(float seconds)
{
    if (isnan(seconds) || seconds <= 0) {
        return 0;
    }
    double exact = (double)(seconds < LONGEST_SECONDS ? seconds : LONGEST_SECONDS) * 1e9;
    uint64_t whole = (uint64_t)exact;
    return (double)whole < exact ? whole + 1 : whole;
}

/* Twice the promise, so that a STIM that only just keeps it does not fail on the host's jitter. */
uint64_t lib1451_deadline(const struct ieee1451_driver *driver, float promised)
{
    uint64_t generous = 2 * lib1451_nanoseconds(promised);

    return generous > driver->timeout_ns ? generous : driver->timeout_ns;
}

static uint64_t byte_deadline(const struct ieee1451_driver *driver, uint8_t address)
{
    const struct ieee1451_teds2_meta *meta = &driver->meta;

    if (address >= IEEE1451_ADDRESS_TEDS) {
        return lib1451_deadline(driver, meta->teds_hold_off);
    }
    if (address == IEEE1451_ADDRESS_COMMAND &&
        meta->command_response > meta->operational_hold_off) {
        return lib1451_deadline(driver, meta->command_response);
    }
    return lib1451_deadline(driver, meta->operational_hold_off);
}

struct ieee1451_step lib1451_write_step(const struct ieee1451_driver *driver, uint8_t address,
                                        uint8_t channel, const uint8_t *data, size_t size)
{
    address &= IEEE1451_READ - 1;
    return (struct ieee1451_step){
        .kind = IEEE1451_STEP_WRITE,
        .function = address,
        .channel = channel,
        .size = size,
        .out = data,
        .limit_ns = byte_deadline(driver, address),
    };
}

struct ieee1451_step lib1451_read_step(const struct ieee1451_driver *driver, uint8_t address,
                                       uint8_t channel, uint8_t *data, size_t size)
{
    struct ieee1451_step step = lib1451_write_step(driver, address, channel, NULL, size);

    step.kind = IEEE1451_STEP_READ;
    step.function |= IEEE1451_READ;
    step.in = data;
    return step;
}

struct ieee1451_step lib1451_select_step(const struct ieee1451_driver *driver,
                                         const struct ieee1451_channel *channel)
{
    return lib1451_write_step(driver, IEEE1451_ADDRESS_TRIGGERED_CHANNEL, IEEE1451_GLOBAL,
                              &channel->number, 1);
}

struct ieee1451_step lib1451_trigger_step(const struct ieee1451_driver *driver,
                                          const struct ieee1451_channel *channel)
{
    const struct ieee1451_teds2_channel *teds = &channel->teds;
    bool own_clock =
        teds->type == IEEE1451_SEQUENCE_SENSOR || teds->type == IEEE1451_BUFFERED_SEQUENCE_SENSOR;
    bool waits_a_period = own_clock && teds->sampling_period > teds->update;

    return (struct ieee1451_step){
        .kind = IEEE1451_STEP_TRIGGER,
        .channel = channel->number,
        .limit_ns = lib1451_deadline(driver, waits_a_period ? teds->sampling_period : teds->update),
    };
}

struct ieee1451_step *lib1451_add_wait(struct ieee1451_step *step, uint64_t wait_ns)
{
    if (wait_ns > 0) {
        *step++ = (struct ieee1451_step){.kind = IEEE1451_STEP_WAIT, .limit_ns = wait_ns};
    }
    return step;
}

struct ieee1451_step *lib1451_wait_until(const struct ieee1451_driver *driver,
                                         struct ieee1451_step *step, uint64_t ready_ns)
{
    uint64_t now_ns = driver->link->ops->now_ns(driver->link);

    return lib1451_add_wait(step, ready_ns > now_ns ? ready_ns - now_ns : 0);
}

enum ieee1451_error lib1451_refuse(struct ieee1451_driver *driver, enum ieee1451_error error,
                                   const char *detail)
{
    struct ieee1451_fault *fault = &driver->fault;

    memset(fault, 0, sizeof *fault);
    fault->error = error;
    if (detail != NULL) {
        strncpy(fault->detail, detail, sizeof fault->detail - 1);
    }
    return error;
}

enum ieee1451_error lib1451_blame_teds(struct ieee1451_driver *driver,
                                       const struct ieee1451_driver_teds *teds)
{
    lib1451_refuse(driver, teds->error, NULL);
    driver->fault.place = IEEE1451_FAULT_IN_TEDS;
    driver->fault.teds = *teds;
    return teds->error;
}

static void blame_link(struct ieee1451_driver *driver, enum ieee1451_error error,
                       const struct ieee1451_link_fault *link)
{
    lib1451_refuse(driver, error, link->detail);
    driver->fault.place = IEEE1451_FAULT_IN_SENSING;
    driver->fault.link = *link;
    driver->fault.link.detail = NULL;
}

enum ieee1451_error lib1451_run(struct ieee1451_driver *driver, struct ieee1451_step *steps,
                                size_t count)
{
    struct ieee1451_link_fault link = {0};
    enum ieee1451_error error = driver->link->ops->run(driver->link, steps, count, &link);

    if (error != IEEE1451_OK) {
        blame_link(driver, error, &link);
        if (link.done < count) {
            driver->fault.place = IEEE1451_FAULT_IN_STEP;
            driver->fault.step = steps[link.done];
        }
    }
    return error;
}

enum ieee1451_error ieee1451_driver_sense(struct ieee1451_driver *driver, bool *service_request)
{
    struct ieee1451_link_fault link = {0};
    enum ieee1451_error error = driver->link->ops->sense(driver->link, service_request, &link);

    if (error != IEEE1451_OK) {
        blame_link(driver, error, &link);
    }
    return error;
}

/* Transducer data may not move before the STIM has warmed up. */
static struct ieee1451_step *await_data(const struct ieee1451_driver *driver, uint8_t address,
                                        struct ieee1451_step *step)
{
    if ((address & (IEEE1451_READ - 1)) != IEEE1451_ADDRESS_DATA || driver->work == NULL) {
        return step;
    }
    uint64_t ready_ns = 0;
    for (uint8_t number = driver->meta.channel_count; number > 0; number--) {
        uint64_t channel_ns = state_of(driver, number)->ready_ns;
        ready_ns = channel_ns > ready_ns ? channel_ns : ready_ns;
    }
    return lib1451_wait_until(driver, step, ready_ns);
}

enum ieee1451_error ieee1451_driver_get(struct ieee1451_driver *driver, uint8_t address,
                                        uint8_t channel, uint8_t *data, size_t size)
{
    struct ieee1451_step steps[2];
    struct ieee1451_step *frame = await_data(driver, address, steps);

    *frame = lib1451_read_step(driver, address, channel, data, size);
    return lib1451_run(driver, steps, (size_t)(frame - steps) + 1);
}

enum ieee1451_error ieee1451_driver_put(struct ieee1451_driver *driver, uint8_t address,
                                        uint8_t channel, const uint8_t *data, size_t size)
{
    struct ieee1451_step steps[3];
    struct ieee1451_step *frame = await_data(driver, address, steps);
    struct ieee1451_step *end = frame + 1;

    *frame = lib1451_write_step(driver, address, channel, data, size);
    if (frame->function == IEEE1451_ADDRESS_COMMAND) {
        end = lib1451_add_wait(end, lib1451_nanoseconds(driver->meta.command_response));
    }
    enum ieee1451_error error = lib1451_run(driver, steps, (size_t)(end - steps));
    if (error != IEEE1451_OK) {
        driver->fault.uncertain = driver->fault.link.started > (size_t)(frame - steps);
    }
    return error;
}

void lib1451_note_trigger(const struct ieee1451_driver *driver,
                          const struct ieee1451_channel *channel)
{
    struct channel_state *state = state_of(driver, channel->number);
    uint64_t period_ns = lib1451_nanoseconds(channel->teds.sampling_period);

    if (period_ns > 0) {
        uint64_t ready_ns = driver->link->ops->now_ns(driver->link) + period_ns;
        state->ready_ns = ready_ns > state->ready_ns ? ready_ns : state->ready_ns;
    }
}
