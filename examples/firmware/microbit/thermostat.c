/* The STIM that thermostat.xml describes, in one polling loop. */
#include "board.h"
#include "clock.h"
#include "max6675.h"
#include "stim_tables.h"
#include "teds_store.h"

#define STIM_LINES (IEEE1451_DOUT | IEEE1451_NACK | IEEE1451_NINT | IEEE1451_NSDET)

static struct stim_state state;
static bool converting;

/* False leaves NACK high until ieee1451_stim_complete(). */
static bool start_conversion(void *context, uint8_t channel, uint8_t *data)
{
    (void)context;
    (void)channel;
    (void)data;
    max6675_start();
    converting = true;
    return false;
}

/* A broken sensor has no value to give, so its trigger is never acknowledged. */
static void finish_conversion(void)
{
    uint16_t quarters;
    bool good = max6675_read(&quarters);
    const uint8_t data[] = {(uint8_t)(quarters >> 8), (uint8_t)quarters};

    converting = false;
    ieee1451_stim_set_status(&state.stim, STIM_CH_TEMPERATURE, IEEE1451_STATUS_HARDWARE_ERROR,
                             !good);
    if (good) {
        ieee1451_stim_complete(&state.stim, STIM_CH_TEMPERATURE, data);
    }
}

static bool switch_fan(void *context, uint8_t channel, const uint8_t *data)
{
    (void)context;
    (void)channel;
    board_set(BOARD_FAN, (data[0] & 1U) != 0);
    return true;
}

int main(void)
{
    static struct ieee1451_stim_port port = {.sample = start_conversion, .apply = switch_fan};

    port.storage = teds_store_open(&stim_config);
    if (port.storage == NULL) {
        board_print("the writable TEDS do not fit in teds_store.c\n");
        return 1;
    }
    stim_init(&state, &port);
    board_init_tii(STIM_LINES, ieee1451_stim_lines(&state.stim));
    clock_init();
    board_init_transducers();
    for (;;) {
        uint8_t levels = board_read_tii();

        ieee1451_stim_pins(&state.stim, levels);
        /* If the NCAP gave up, a frame may follow, and reading the sensor would miss its edges. */
        if ((levels & IEEE1451_NTRIG) != 0) {
            converting = false;
        }
        if (converting && max6675_is_done()) {
            finish_conversion();
        }
        board_write_tii(ieee1451_stim_lines(&state.stim));
    }
}
