/* Power-up and the control commands. */
#include "core.h"

static void clear_data(struct ieee1451_stim *stim, const struct ieee1451_stim_channel *channel)
{
    if (channel->type == IEEE1451_ACTUATOR) {
        return;
    }
    for (size_t i = 0; i < channel->size; i++) {
        stim->data[channel->read_offset + i] = 0;
    }
}

static void reset(struct ieee1451_stim *stim, unsigned channel)
{
    for (unsigned n = channel; n <= stim_last(stim, channel); n++) {
        struct ieee1451_stim_registers *registers = &stim->registers[n];

        registers->status = IEEE1451_STATUS_OPERATIONAL;
        registers->mask = IEEE1451_POWER_UP_MASK;
        registers->auxiliary = 0;
        registers->auxiliary_mask = IEEE1451_POWER_UP_AUXILIARY_MASK;
        registers->flags = 0;
        lib1451_stim_latch(stim, n, IEEE1451_STATUS_RESET);
        if (n == IEEE1451_GLOBAL) {
            stim->triggered_channel = IEEE1451_GLOBAL;
        } else {
            clear_data(stim, stim_channel(stim, n));
        }
    }
}

/* Enables or disables event or sequence sensors. False if the address covers none. */
static bool switch_sensors(struct ieee1451_stim *stim, unsigned channel, uint16_t command)
{
    bool sequences = command >= IEEE1451_COMMAND_ENABLE_SEQUENCE;
    bool enable =
        command == IEEE1451_COMMAND_ENABLE_EVENTS || command == IEEE1451_COMMAND_ENABLE_SEQUENCE;
    bool found = false;

    for (unsigned n = stim_first(channel); n <= stim_last(stim, channel); n++) {
        uint8_t type = stim_channel(stim, n)->type;

        if (sequences ? type_is_sequence(type) : type == IEEE1451_EVENT_SENSOR) {
            stim->registers[n].flags = enable ? 0 : CHANNEL_DISABLED;
            stim->registers[n].status &= (uint16_t)~IEEE1451_STATUS_READY;
            found = true;
        }
    }
    return found;
}

static bool tell_firmware(const struct ieee1451_stim_port *port, uint8_t channel, uint16_t command)
{
    return port->command != NULL && port->command(port->context, channel, command);
}

bool lib1451_stim_command(struct ieee1451_stim *stim, uint8_t channel, uint16_t command)
{
    switch (command) {
    case IEEE1451_COMMAND_NONE:
        return true;
    case IEEE1451_COMMAND_RESET:
        reset(stim, channel);
        break;
    case IEEE1451_COMMAND_SELF_TEST:
    case IEEE1451_COMMAND_CALIBRATE:
    case IEEE1451_COMMAND_ZERO:
        return tell_firmware(stim->port, channel, command);
    case IEEE1451_COMMAND_ENABLE_EVENTS:
    case IEEE1451_COMMAND_DISABLE_EVENTS:
    case IEEE1451_COMMAND_CONFIGURE_EVENTS:
    case IEEE1451_COMMAND_ENABLE_SEQUENCE:
    case IEEE1451_COMMAND_DISABLE_SEQUENCE:
        if (!switch_sensors(stim, channel, command)) {
            return false;
        }
        break;
    default:
        return command >= IEEE1451_COMMAND_FIRST_INDUSTRY &&
               tell_firmware(stim->port, channel, command);
    }
    tell_firmware(stim->port, channel, command);
    return true;
}

void ieee1451_stim_init(struct ieee1451_stim *stim, const struct ieee1451_stim_config *config,
                        const struct ieee1451_stim_port *port,
                        struct ieee1451_stim_registers *registers, uint8_t *data)
{
    stim->config = config;
    stim->port = port;
    stim->registers = registers;
    stim->data = data;
    stim->state = STIM_IDLE;
    stim->inputs = 0;
    stim->outputs = IEEE1451_NACK;
    stim->shift = 0;
    stim->bits = 0;
    reset(stim, IEEE1451_GLOBAL);
    lib1451_stim_drive_nint(stim);
}
