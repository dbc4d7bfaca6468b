/* The short registers. A read sends a snapshot, and a write counts when its frame has ended. */
#include "core.h"

static uint16_t register_value(const struct ieee1451_stim *stim)
{
    switch (stim_address(stim)) {
    case IEEE1451_ADDRESS_STATUS:
        return lib1451_stim_status(stim, stim->channel);
    case IEEE1451_ADDRESS_AUXILIARY_STATUS:
        return lib1451_stim_auxiliary(stim, stim->channel);
    case IEEE1451_ADDRESS_MASK:
        return stim->registers[stim->channel].mask;
    case IEEE1451_ADDRESS_AUXILIARY_MASK:
        return stim->registers[stim->channel].auxiliary_mask;
    default:
        return stim->triggered_channel;
    }
}

enum stim_state lib1451_stim_register_open(struct ieee1451_stim *stim)
{
    stim->size = 2;
    switch (stim->function) {
    case IEEE1451_ADDRESS_TRIGGERED_CHANNEL:
    case IEEE1451_ADDRESS_TRIGGERED_CHANNEL | IEEE1451_READ:
        if (stim->channel != IEEE1451_GLOBAL) {
            return STIM_INVALID;
        }
        stim->size = 1;
        break;
    case IEEE1451_ADDRESS_COMMAND | IEEE1451_READ:
    case IEEE1451_ADDRESS_STATUS:
    case IEEE1451_ADDRESS_AUXILIARY_STATUS:
        return STIM_INVALID;
    default:
        break;
    }
    stim->word = stim_reading(stim) ? register_value(stim) : 0;
    return STIM_REGISTER;
}

bool lib1451_stim_register_close(struct ieee1451_stim *stim)
{
    struct ieee1451_stim_registers *registers = &stim->registers[stim->channel];
    uint16_t value = (uint16_t)stim->word;

    if (stim_reading(stim)) {
        /* An event that came after the snapshot, or never left, stays for the next read. */
        if (stim_address(stim) == IEEE1451_ADDRESS_STATUS && stim->offset >= stim->size) {
            registers->status &= (uint16_t) ~(value & IEEE1451_STATUS_EVENTS);
        }
        return true;
    }
    if (stim->offset != stim->size) {
        return false;
    }
    switch (stim->function) {
    case IEEE1451_ADDRESS_COMMAND:
        return lib1451_stim_command(stim, stim->channel, value);
    case IEEE1451_ADDRESS_MASK:
        registers->mask = value;
        return true;
    case IEEE1451_ADDRESS_AUXILIARY_MASK:
        registers->auxiliary_mask = value;
        return true;
    default:
        if (value > stim->config->channel_count) {
            return false;
        }
        stim->triggered_channel = (uint8_t)value;
        return true;
    }
}
