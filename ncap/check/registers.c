/* Status, masks, service requests and commands. */
#include "ncap/check/probe.h"

static size_t last_channel(const struct probe *probe)
{
    return probe->driver.meta.channel_count;
}

bool check_status(struct probe *probe)
{
    for (size_t number = 0; number <= last_channel(probe); number++) {
        uint16_t status = 0;
        if (!probe_get_word(probe, IEEE1451_ADDRESS_STATUS, (uint8_t)number, &status)) {
            return false;
        }
        if ((status & IEEE1451_STATUS_HARDWARE_ERROR) != 0) {
            return probe_fail(probe, "channel %zu shows a hardware error: status %04X", number,
                              status);
        }
    }
    return true;
}

static bool trigger(struct probe *probe, const struct ieee1451_channel *sensor)
{
    struct ieee1451_sample sample;

    return probe_did(probe, ieee1451_driver_read(&probe->driver, sensor->number, &sample));
}

bool check_status_events(struct probe *probe)
{
    const struct ieee1451_channel *sensor = probe_sensor(probe);
    uint16_t first = 0;
    uint16_t second = 0;

    if (sensor == NULL || !trigger(probe, sensor) ||
        !probe_get_word(probe, IEEE1451_ADDRESS_STATUS, sensor->number, &first) ||
        !probe_get_word(probe, IEEE1451_ADDRESS_STATUS, sensor->number, &second)) {
        return false;
    }
    if ((first & IEEE1451_STATUS_TRIGGERED) == 0) {
        return probe_skip(probe, "the STIM's status does not show its triggers");
    }
    return (second & IEEE1451_STATUS_TRIGGERED) == 0 ||
           probe_fail(probe, "channel %u still shows its trigger: status %04X", sensor->number,
                      second);
}

static bool put_everywhere(struct probe *probe, uint8_t address, uint16_t word)
{
    bool done = true;

    for (size_t number = 0; done && number <= last_channel(probe); number++) {
        done = probe_put_word(probe, address, (uint8_t)number, word);
    }
    return done;
}

/* Different for each register, so that two that share their storage are found. Bit 0 is unused. */
static uint16_t pattern_for(uint8_t address, size_t number, bool inverse)
{
    unsigned pattern =
        0x5400U + ((unsigned)number << 1) + (address == IEEE1451_ADDRESS_MASK) * 0x200U;

    return (uint16_t)((inverse ? ~pattern : pattern) & ~1U);
}

static bool masks_read_back(struct probe *probe, uint8_t address, bool inverse)
{
    for (size_t number = 0; number <= last_channel(probe); number++) {
        if (!probe_put_word(probe, address, (uint8_t)number,
                            pattern_for(address, number, inverse))) {
            return false;
        }
    }
    for (size_t number = 0; number <= last_channel(probe); number++) {
        uint16_t expected = pattern_for(address, number, inverse);
        uint16_t found = 0;
        if (!probe_get_word(probe, address, (uint8_t)number, &found)) {
            return false;
        }
        if ((found & ~1U) != expected) {
            return probe_fail(probe, "channel %zu's %s mask was set to %04X, and reads %04X",
                              number, address == IEEE1451_ADDRESS_MASK ? "standard" : "auxiliary",
                              expected, found);
        }
    }
    return true;
}

/* An address that the STIM lacks gives no answer, or DOUT at rest. */
static bool offers_mask(struct probe *probe, uint8_t address)
{
    const uint8_t written[2] = {0x54, 0x54};
    uint8_t found[2] = {0};
    struct ieee1451_driver *driver = &probe->driver;

    if (ieee1451_driver_put(driver, address, IEEE1451_GLOBAL, written, 2) != IEEE1451_OK ||
        ieee1451_driver_get(driver, address, IEEE1451_GLOBAL, found, 2) != IEEE1451_OK) {
        return false;
    }
    return found[0] != found[1] || (found[0] != 0 && found[0] != UINT8_MAX);
}

static bool try_mask(struct probe *probe, uint8_t address, uint16_t at_power_up)
{
    bool holds = masks_read_back(probe, address, false) && masks_read_back(probe, address, true);

    return put_everywhere(probe, address, at_power_up) && holds;
}

bool check_masks(struct probe *probe)
{
    if (!offers_mask(probe, IEEE1451_ADDRESS_MASK)) {
        return probe_put_word(probe, IEEE1451_ADDRESS_MASK, IEEE1451_GLOBAL,
                              IEEE1451_POWER_UP_MASK) &&
               probe_skip(probe, "the STIM does not offer them for reading");
    }
    return try_mask(probe, IEEE1451_ADDRESS_MASK, IEEE1451_POWER_UP_MASK) &&
           (!offers_mask(probe, IEEE1451_ADDRESS_AUXILIARY_MASK) ||
            try_mask(probe, IEEE1451_ADDRESS_AUXILIARY_MASK, IEEE1451_POWER_UP_AUXILIARY_MASK));
}

/* A slow STIM gets as long to move NINT as it would to move NACK. */
static bool await_request(struct probe *probe, bool wanted, bool *requested)
{
    struct ieee1451_link *link = probe->driver.link;
    uint64_t end_ns = link->ops->now_ns(link) + probe->driver.timeout_ns;

    do {
        if (!probe_settle(probe) ||
            !probe_did(probe, ieee1451_driver_sense(&probe->driver, requested))) {
            return false;
        }
    } while (*requested != wanted && link->ops->now_ns(link) < end_ns);
    return true;
}

static bool nint_follows(struct probe *probe, const struct ieee1451_channel *sensor)
{
    bool requested = false;
    uint16_t status = 0;

    if (!put_everywhere(probe, IEEE1451_ADDRESS_MASK, 0) || !trigger(probe, sensor) ||
        !await_request(probe, false, &requested)) {
        return false;
    }
    if (requested) {
        return probe_fail(probe, "NINT is low although every mask is 0");
    }
    if (!put_everywhere(probe, IEEE1451_ADDRESS_MASK, UINT16_MAX) ||
        !await_request(probe, true, &requested)) {
        return false;
    }
    if (requested) {
        return true;
    }
    if (!probe_get_word(probe, IEEE1451_ADDRESS_STATUS, sensor->number, &status)) {
        return false;
    }
    if ((status & (IEEE1451_STATUS_EVENTS | IEEE1451_STATUS_SERVICE_REQUEST)) == 0) {
        return probe_skip(probe, "the STIM's status shows no event to request service for");
    }
    return probe_fail(probe, "NINT stays high although channel %u has status %04X, unmasked",
                      sensor->number, status);
}

bool check_service_request(struct probe *probe)
{
    const struct ieee1451_channel *sensor = probe_sensor(probe);

    if (sensor == NULL) {
        return false;
    }
    bool holds = nint_follows(probe, sensor);
    return put_everywhere(probe, IEEE1451_ADDRESS_MASK, IEEE1451_POWER_UP_MASK) && holds;
}

/* A reset may move an actuator, so only a sensor gets one. */
bool check_commands(struct probe *probe)
{
    const struct ieee1451_channel *sensor = probe_sensor(probe);
    uint16_t status = 0;

    if (sensor == NULL ||
        !probe_get_word(probe, IEEE1451_ADDRESS_STATUS, IEEE1451_GLOBAL, &status)) {
        return false;
    }
    bool shows_invalid = (status & IEEE1451_STATUS_INVALID_COMMAND) != 0;
    if (shows_invalid) {
        shows_invalid = probe_get_word(probe, IEEE1451_ADDRESS_STATUS, IEEE1451_GLOBAL, &status) &&
                        (status & IEEE1451_STATUS_INVALID_COMMAND) != 0;
    }
    if (!probe_put_word(probe, IEEE1451_ADDRESS_COMMAND, IEEE1451_GLOBAL, IEEE1451_COMMAND_NONE) ||
        !probe_put_word(probe, IEEE1451_ADDRESS_COMMAND, sensor->number, IEEE1451_COMMAND_RESET) ||
        !probe_still_answers(probe, "a reset") ||
        !probe_get_word(probe, IEEE1451_ADDRESS_STATUS, IEEE1451_GLOBAL, &status)) {
        return false;
    }
    return shows_invalid || (status & IEEE1451_STATUS_INVALID_COMMAND) == 0 ||
           probe_fail(probe, "the STIM calls one of them invalid: status %04X", status);
}
