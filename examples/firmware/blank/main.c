/* A STIM with no board. Put your own registers in place of `board`; see docs/firmware.md. */
#include "stim_tables.h"

static volatile struct {
    uint8_t pins_in;
    uint8_t pins_out;
    bool converting;
    uint16_t converter;
    uint8_t output;
} board;

static struct stim_state state;
static bool sample_wanted;

/* DCLK, DIN, NIOE and NTRIG as bits of enum ieee1451_line, all read at one instant. */
static uint8_t read_pins(void)
{
    return board.pins_in;
}

/* DOUT, NACK, NINT and NSDET. */
static void write_pins(uint8_t levels)
{
    board.pins_out = levels;
}

/* A quick sensor would fill `data` and return true. This one only starts its conversion. */
/* NOLINTNEXTLINE(readability-non-const-parameter): the port sets the type. */
static bool sample(void *context, uint8_t channel, uint8_t *data)
{
    (void)context;
    (void)channel;
    (void)data;
    board.converting = true;
    sample_wanted = true;
    return false;
}

static void finish_conversion(void)
{
    uint16_t code = board.converter;
    const uint8_t data[STIM_SIZE_INPUT] = {(uint8_t)(code >> 8), (uint8_t)code};

    sample_wanted = false;
    ieee1451_stim_complete(&state.stim, STIM_CH_INPUT, data);
}

static bool apply(void *context, uint8_t channel, const uint8_t *data)
{
    (void)context;
    if (channel == STIM_CH_OUTPUT) {
        board.output = data[0];
    }
    return true;
}

int main(void)
{
    static const struct ieee1451_stim_port port = {.sample = sample, .apply = apply};

    stim_init(&state, &port);
    for (;;) {
        write_pins(ieee1451_stim_pins(&state.stim, read_pins()));
        if (sample_wanted && !board.converting) {
            finish_conversion();
        }
    }
}
