/* The STIM's end of the bit framing: edges in, bytes to the core. */
#include <lib1451/stim.h>

/* One register serves both ways: bits leave at the top as others come in at the bottom. */
static void clock_edge(struct ieee1451_stim *stim, uint8_t levels)
{
    if ((levels & IEEE1451_DCLK) == 0) {
        uint8_t dout = (stim->shift & 0x80U) != 0 ? IEEE1451_DOUT : 0;

        stim->outputs = (uint8_t)((stim->outputs & ~IEEE1451_DOUT) | dout);
        return;
    }
    stim->shift = (uint8_t)(stim->shift << 1 | ((levels & IEEE1451_DIN) != 0));
    if (++stim->bits == 8) {
        stim->bits = 0;
        stim->shift = ieee1451_stim_byte(stim, stim->shift);
    }
}

uint8_t ieee1451_stim_pins(struct ieee1451_stim *stim, uint8_t levels)
{
    uint8_t changed = levels ^ stim->inputs;

    stim->inputs = levels;
    if ((changed & IEEE1451_NIOE) != 0) {
        if ((levels & IEEE1451_NIOE) == 0) {
            ieee1451_stim_begin(stim);
        } else {
            ieee1451_stim_end(stim, stim->bits == 0);
        }
        stim->bits = 0;
        stim->shift = 0;
        stim->outputs &= (uint8_t)~IEEE1451_DOUT;
    } else if ((changed & IEEE1451_DCLK) != 0 && (levels & IEEE1451_NIOE) == 0) {
        clock_edge(stim, levels);
    }
    if ((changed & IEEE1451_NTRIG) != 0) {
        ieee1451_stim_trigger(stim, (levels & IEEE1451_NTRIG) == 0);
    }
    return stim->outputs;
}
