/* Serves TEDS, and checks written ones as they stream past. */
#include "core.h"

#include <lib1451/teds2.h>

#define SMALLEST_TEDS (IEEE1451_TEDS_LENGTH_SIZE + IEEE1451_TEDS_CHECKSUM_SIZE)

bool lib1451_stim_teds_address(uint8_t address)
{
    unsigned block = address & ~(IEEE1451_ADDRESS_BLOCK - 1U);

    return address == IEEE1451_ADDRESS_ID_TEDS || address == IEEE1451_ADDRESS_CALIBRATION_TEDS ||
           address == IEEE1451_ADDRESS_CALIBRATION_ID_TEDS ||
           address == IEEE1451_ADDRESS_END_USER_TEDS || block == IEEE1451_ADDRESS_EXTENSION_TEDS ||
           block == IEEE1451_ADDRESS_CALIBRATION_EXTENSION ||
           block == IEEE1451_ADDRESS_NONVOLATILE_DATA;
}

static enum stim_state open_entry(struct ieee1451_stim *stim, const struct ieee1451_stim_teds *teds)
{
    const struct ieee1451_stim_storage *storage = stim->port->storage;

    if (!stim_reading(stim)) {
        stim->size = teds->capacity;
        stim->sum = 0;
        return storage != NULL && teds->capacity > 0 ? STIM_STORED_TEDS : STIM_INVALID;
    }
    stim->size = storage != NULL ? storage->size(stim->port->context, stim->start) : 0;
    if (stim->size > 0) {
        return STIM_STORED_TEDS;
    }
    stim->size = teds->size;
    return STIM_TEDS;
}

enum stim_state lib1451_stim_teds_open(struct ieee1451_stim *stim)
{
    for (size_t i = 0; i < stim->config->teds_count; i++) {
        const struct ieee1451_stim_teds *teds = &stim->config->teds[i];

        if (teds->channel == stim->channel && teds->address == stim_address(stim)) {
            stim->start = i;
            return open_entry(stim, teds);
        }
    }
    return STIM_INVALID;
}

uint8_t lib1451_stim_teds_read(const struct ieee1451_stim *stim)
{
    if (stim->state == STIM_STORED_TEDS) {
        return stim->port->storage->read(stim->port->context, stim->start, stim->offset);
    }
    return ROM_BYTE(&stim->config->teds[stim->start].bytes[stim->offset]);
}

/* `word` holds the last four bytes. Once the length has passed, `size` is what it announced. */
bool lib1451_stim_teds_write(struct ieee1451_stim *stim, uint8_t byte)
{
    stim->sum += byte;
    if (stim->offset == IEEE1451_TEDS_LENGTH_SIZE - 1) {
        if (stim->word > stim->size - IEEE1451_TEDS_LENGTH_SIZE) {
            return false;
        }
        stim->size = (size_t)stim->word + IEEE1451_TEDS_LENGTH_SIZE;
    }
    return stim->port->storage->stage(stim->port->context, stim->start, stim->offset, byte);
}

bool lib1451_stim_teds_close(const struct ieee1451_stim *stim)
{
    uint16_t checksum = (uint16_t)stim->word;
    uint16_t sum_before = (uint16_t)(stim->sum - (checksum >> 8) - (checksum & 0xFFU));

    return stim->offset == stim->size && stim->size >= SMALLEST_TEDS &&
           (uint16_t)(sum_before + checksum) == UINT16_MAX &&
           stim->port->storage->commit(stim->port->context, stim->start, stim->size);
}
