/*
 * Prints the range of a 1451.2 Channel TEDS.
 *
 *     cc decode_teds.c $(pkg-config --cflags --libs lib1451) -o decode_teds
 *     ./decode_teds < channel-1.bin
 */
#include <lib1451/teds2.h>

#include <stdio.h>

int main(void)
{
    uint8_t bytes[512];
    struct ieee1451_bytes teds = {bytes, fread(bytes, 1, sizeof bytes, stdin)};
    struct ieee1451_teds2_channel channel;
    char unit[IEEE1451_UNITS_SYMBOL_SIZE];

    enum ieee1451_error error = ieee1451_teds2_channel_decode(teds, &channel);
    if (error != IEEE1451_OK) {
        fprintf(stderr, "not a sound Channel TEDS: %s\n", ieee1451_error_text(error));
        return 1;
    }
    bool has_unit = ieee1451_units_symbol(&channel.units, unit);
    printf("%g to %g %s, in %u bits\n", (double)channel.lower_limit, (double)channel.upper_limit,
           has_unit ? unit : "counts", channel.data.bits);
    return 0;
}
