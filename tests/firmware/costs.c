/*
 * The thermostat's calls, for an instruction trace under qemu-arm. Each count_NAME() starts a
 * stretch of the trace that tests/bench/firmware.py reports as NAME. It exits with 0 if the STIM
 * gave the right answers.
 */
#include "stim_tables.h"

#define SAMPLE 0x5A
#define MARK(name)                                                                                 \
    __attribute__((noipa)) static void name(void)                                                  \
    {                                                                                              \
        __asm__ volatile("");                                                                      \
    }

MARK(count_nothing)
MARK(count_teds_byte)
MARK(count_data_byte)
MARK(count_pins_byte)
MARK(count_channel_byte)
MARK(count_trigger)
MARK(count_reset)

static struct stim_state state;

static bool give_sample(void *context, uint8_t channel, uint8_t *data)
{
    (void)context;
    (void)channel;
    data[0] = SAMPLE;
    return true;
}

static uint8_t open_frame(uint8_t function, uint8_t channel)
{
    ieee1451_stim_begin(&state.stim);
    ieee1451_stim_byte(&state.stim, function);
    return ieee1451_stim_byte(&state.stim, channel);
}

static bool read_last_teds(void)
{
    const struct ieee1451_stim_teds *teds = &stim_config.teds[STIM_TEDS_COUNT - 1];
    bool right = true;

    ieee1451_stim_begin(&state.stim);
    ieee1451_stim_byte(&state.stim, teds->address | IEEE1451_READ);
    count_channel_byte();
    ieee1451_stim_byte(&state.stim, teds->channel);
    for (size_t i = 1; i < teds->size; i++) {
        count_teds_byte();
        right &= ieee1451_stim_byte(&state.stim, 0) == teds->bytes[i];
    }
    count_nothing();
    ieee1451_stim_end(&state.stim, true);
    return right;
}

static void read_teds_by_pins(void)
{
    ieee1451_stim_pins(&state.stim, IEEE1451_NCAP_LINES);
    ieee1451_stim_pins(&state.stim, IEEE1451_NTRIG | IEEE1451_DCLK);
    open_frame(IEEE1451_ADDRESS_TEDS | IEEE1451_READ, IEEE1451_GLOBAL);
    for (size_t i = 0; i < stim_config.teds[STIM_TEDS_META].size; i++) {
        count_pins_byte();
        for (int bit = 0; bit < 8; bit++) {
            ieee1451_stim_pins(&state.stim, IEEE1451_NTRIG);
            ieee1451_stim_pins(&state.stim, IEEE1451_NTRIG | IEEE1451_DCLK);
        }
    }
    count_nothing();
    ieee1451_stim_pins(&state.stim, IEEE1451_NCAP_LINES);
}

static bool move_data(void)
{
    count_trigger();
    ieee1451_stim_trigger(&state.stim, true);
    count_nothing();
    open_frame(IEEE1451_ADDRESS_DATA, STIM_CH_FAN);
    count_data_byte();
    ieee1451_stim_byte(&state.stim, 1);
    count_nothing();
    ieee1451_stim_end(&state.stim, true);
    return open_frame(IEEE1451_ADDRESS_DATA | IEEE1451_READ, STIM_CH_TEMPERATURE) == SAMPLE;
}

static void reset_all(void)
{
    open_frame(IEEE1451_ADDRESS_COMMAND, IEEE1451_GLOBAL);
    ieee1451_stim_byte(&state.stim, 0);
    ieee1451_stim_byte(&state.stim, IEEE1451_COMMAND_RESET);
    count_reset();
    ieee1451_stim_end(&state.stim, true);
    count_nothing();
}

void start(void);

void start(void)
{
    static const struct ieee1451_stim_port port = {.sample = give_sample};

    stim_init(&state, &port);
    bool right = read_last_teds() && move_data();
    read_teds_by_pins();
    reset_all();
#ifdef __arm__
    /* Linux's exit(). */
    __asm__ volatile("mov r0, %0; movs r7, #1; svc 0" : : "r"(!right) : "r0");
#endif
    (void)right;
}
