/*
 * Reads channel 1 of the STIM on the only FTDI adapter, or on the pins: socket that is named.
 *
 *     cc read_sensor.c $(pkg-config --cflags --libs lib1451-adapters) -o read_sensor
 */
#include <lib1451/adapters.h>
#include <lib1451/driver.h>

#include <stdio.h>

static struct ieee1451_link *open_link(const char *socket)
{
    if (socket == NULL) {
        return ieee1451_ftdi_open(NULL, 'A', IEEE1451_FTDI_NSDET_AUTO);
    }
    struct ieee1451_master *master = ieee1451_socket_open(socket);
    return master != NULL ? &master->link : NULL;
}

int main(int argc, char **argv)
{
    static uint8_t memory[65536]; /* for the TEDS, and what the driver makes of them */
    struct ieee1451_link *link = open_link(argc > 1 ? argv[1] : NULL);
    struct ieee1451_arena arena;
    struct ieee1451_driver driver;
    struct ieee1451_sample sample;
    char unit[IEEE1451_UNITS_SYMBOL_SIZE];

    if (link == NULL) {
        perror("cannot make the link");
        return 1;
    }
    ieee1451_arena_init(&arena, memory, sizeof memory);
    enum ieee1451_error error = ieee1451_driver_open(&driver, link, &arena.memory, NULL);
    if (error == IEEE1451_OK) {
        error = ieee1451_driver_read(&driver, 1, &sample);
    }
    ieee1451_link_close(link);
    if (error != IEEE1451_OK) {
        fprintf(stderr, "%s. %s\n", ieee1451_error_text(error), driver.fault.detail);
        return 1;
    }

    ieee1451_units_symbol(&driver.channels[0].teds.units, unit);
    for (size_t i = 0; i < sample.count; i++) {
        printf("%g %s (%s)\n", sample.values[i], unit, ieee1451_quality_name(sample.quality));
    }
    return 0;
}
