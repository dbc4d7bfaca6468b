/* Serves a TEDS of the table with one field replaced, and its checksums to match. */
#include "core.h"

#include <lib1451/teds2.h>

static uint16_t checksum_at(const uint8_t *bytes, size_t offset)
{
    return (uint16_t)((unsigned)ROM_BYTE(&bytes[offset]) << 8 | ROM_BYTE(&bytes[offset + 1]));
}

static uint16_t sum_of_halves(uint16_t word)
{
    return (uint16_t)((word >> 8) + (word & 0xFFU));
}

static uint8_t half(uint16_t word, size_t index)
{
    return (uint8_t)(index == 0 ? word >> 8 : word);
}

uint8_t ieee1451_stim_field_read(const struct ieee1451_stim_config *config,
                                 const struct ieee1451_stim_field *field, const uint8_t *value,
                                 size_t offset)
{
    const uint8_t *bytes = config->teds[field->teds].bytes;
    size_t outer = config->teds[field->teds].size - IEEE1451_TEDS_CHECKSUM_SIZE;
    size_t inner = field->in_block ? outer - IEEE1451_TEDS_CHECKSUM_SIZE : outer;
    uint16_t growth = 0;

    if (offset >= field->offset && offset - field->offset < field->size) {
        return value[offset - field->offset];
    }
    if (offset < inner) {
        return ROM_BYTE(&bytes[offset]);
    }
    /* A checksum falls by as much as the bytes before it grow. */
    for (size_t i = 0; i < field->size; i++) {
        growth = (uint16_t)(growth + value[i] - ROM_BYTE(&bytes[field->offset + i]));
    }
    if (field->in_block) {
        uint16_t before = checksum_at(bytes, inner);
        uint16_t after = (uint16_t)(before - growth);

        if (offset < outer) {
            return half(after, offset - inner);
        }
        growth = (uint16_t)(growth + sum_of_halves(after) - sum_of_halves(before));
    }
    return half((uint16_t)(checksum_at(bytes, outer) - growth), offset - outer);
}
