/*
 * The C STIM core on a pins: socket, with the transducers of the VHDL co-simulation:
 *
 *     PINS_SOCKET=PATH c_stim FILE.xml...
 *
 * SIGUSR1 pulls the STIM out, and SIGUSR2 plugs in that of the next file.
 */
#include "ncap/sim/device.h"
#include "stim-hdl/cosim/pins_socket.h"
#include "support/cli.h"

#include <signal.h>
#include <stdio.h>

#define MOST_DEVICES 8
#define OPEN_PINS 0xFF

static struct device devices[MOST_DEVICES];
static struct device *device;
static volatile sig_atomic_t pulled;
static volatile sig_atomic_t swaps;
static unsigned samples_taken[IEEE1451_MAX_CHANNELS + 1];

/* The bits of a data byte that the channel's model uses. */
static uint8_t used_bits(uint8_t channel, size_t offset)
{
    const struct ieee1451_data_format *format = &device->layout.channels[channel - 1].data;
    size_t place = offset % format->length;
    bool from_top = format->model == IEEE1451_MODEL_FRACTION;
    size_t before = 8 * (from_top ? place : format->length - 1 - place);
    size_t left = format->bits > before ? format->bits - before : 0;
    unsigned spare = left < 8 ? 8 - (unsigned)left : 0;

    return (uint8_t)(from_top ? 0xFFU << spare : 0xFFU >> spare);
}

static bool sample(void *context, uint8_t channel, uint8_t *data)
{
    (void)context;
    for (size_t i = 0; i < device->layout.config.channels[channel - 1].size; i++) {
        data[i] = (uint8_t)(16U * channel + samples_taken[channel] + i) & used_bits(channel, i);
    }
    samples_taken[channel]++;
    return true;
}

static bool apply(void *context, uint8_t channel, const uint8_t *data)
{
    (void)context;
    printf("channel %d = 0x", channel);
    for (size_t i = 0; i < device->layout.config.channels[channel - 1].size; i++) {
        printf("%02X", data[i]);
    }
    putchar('\n');
    return true;
}

static void swap(int signal_number)
{
    pulled = signal_number == SIGUSR1;
    swaps += signal_number == SIGUSR2;
}

int main(int argc, char **argv)
{
    int count = argc - 1;
    struct failure failure;

    if (count < 1 || count > MOST_DEVICES) {
        report("usage: PINS_SOCKET=PATH c_stim FILE.xml...");
        return EXIT_USAGE;
    }
    for (int i = 0; i < count; i++) {
        if (!device_load(&devices[i], argv[1 + i], &failure)) {
            return cli_failed(&failure);
        }
        devices[i].port.sample = sample;
        devices[i].port.apply = apply;
    }
    /* Under TSan, signal() does not restart system calls. */
    const struct sigaction action = {.sa_handler = swap, .sa_flags = SA_RESTART};
    sigaction(SIGUSR1, &action, NULL);
    sigaction(SIGUSR2, &action, NULL);
    pins_socket_listen();
    for (;;) {
        uint8_t levels = (uint8_t)pins_socket_receive();
        struct device *plugged = pulled ? NULL : &devices[swaps % count];
        if (plugged != NULL && plugged != device) {
            device_power_up(plugged, 0);
        }
        device = plugged;
        pins_socket_answer(device != NULL ? ieee1451_stim_pins(&device->core, levels) : OPEN_PINS);
    }
}
