/* Status as the NCAP sees it, and the service request. */
#include "core.h"

#define DERIVED_BITS (IEEE1451_STATUS_SERVICE_REQUEST | IEEE1451_STATUS_AUXILIARY)

static uint16_t with_request(const struct ieee1451_stim_registers *registers, uint16_t status,
                             uint16_t auxiliary)
{
    if ((auxiliary & registers->auxiliary_mask) != 0) {
        status |= DERIVED_BITS;
    }
    if ((status & registers->mask) != 0) {
        status |= IEEE1451_STATUS_SERVICE_REQUEST;
    }
    return status;
}

uint16_t lib1451_stim_status(const struct ieee1451_stim *stim, unsigned channel)
{
    const struct ieee1451_stim_registers *own = &stim->registers[channel];
    uint16_t status = own->status;
    uint16_t auxiliary = own->auxiliary;

    if (channel == IEEE1451_GLOBAL) {
        const struct ieee1451_stim_registers *other = own + stim->config->channel_count;

        for (; other != own; other--) {
            uint16_t bits = with_request(other, other->status, other->auxiliary);

            status |= bits & (uint16_t)~IEEE1451_STATUS_EVENTS;
            auxiliary |= other->auxiliary;
        }
    }
    return with_request(own, status, auxiliary);
}

uint16_t lib1451_stim_auxiliary(const struct ieee1451_stim *stim, unsigned channel)
{
    uint16_t auxiliary = 0;

    for (unsigned n = channel; n <= stim_last(stim, channel); n++) {
        auxiliary |= stim->registers[n].auxiliary;
    }
    return auxiliary;
}

void lib1451_stim_latch(struct ieee1451_stim *stim, unsigned channel, uint16_t events)
{
    stim->registers[channel].status |= events;
    stim->registers[IEEE1451_GLOBAL].status |= events;
}

void lib1451_stim_drive_nint(struct ieee1451_stim *stim)
{
    if ((lib1451_stim_status(stim, IEEE1451_GLOBAL) & IEEE1451_STATUS_SERVICE_REQUEST) != 0) {
        stim->outputs &= (uint8_t)~IEEE1451_NINT;
    } else {
        stim->outputs |= IEEE1451_NINT;
    }
}

void ieee1451_stim_set_status(struct ieee1451_stim *stim, uint8_t channel, uint16_t bits,
                              bool present)
{
    if (channel > stim->config->channel_count) {
        return;
    }
    bits &= (uint16_t) ~(DERIVED_BITS | IEEE1451_STATUS_READY);
    if (present) {
        stim->registers[channel].status |= bits;
        stim->registers[IEEE1451_GLOBAL].status |= bits & IEEE1451_STATUS_EVENTS;
    } else {
        stim->registers[channel].status &= (uint16_t)~bits;
    }
    lib1451_stim_drive_nint(stim);
}

void ieee1451_stim_set_auxiliary(struct ieee1451_stim *stim, uint8_t channel, uint16_t bits,
                                 bool present)
{
    if (channel > stim->config->channel_count) {
        return;
    }
    if (present) {
        stim->registers[channel].auxiliary |= bits;
    } else {
        stim->registers[channel].auxiliary &= (uint16_t)~bits;
    }
    lib1451_stim_drive_nint(stim);
}
