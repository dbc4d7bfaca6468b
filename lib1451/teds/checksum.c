/* On its own, as it is all that a STIM's firmware needs of the codecs. */
#include <lib1451/teds2.h>

uint16_t ieee1451_teds_checksum(const uint8_t *bytes, size_t size)
{
    uint16_t sum = 0;

    for (size_t i = 0; i < size; i++) {
        sum = (uint16_t)(sum + bytes[i]);
    }
    return (uint16_t)(0xFFFFU - sum);
}
