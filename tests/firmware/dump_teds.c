/*
 * Clocks every TEDS out of a STIM's pins and prints it, on the host or on an AVR's UART. The UUID
 * and serial number are supplied at run time.
 */
#include "stim_tables.h"

#include <stdio.h>

#ifdef __AVR__
#include <avr/io.h>
#include <avr/sleep.h>

static int put(char c, FILE *stream)
{
    (void)stream;
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = (uint8_t)c;
    return 0;
}

static FILE uart = FDEV_SETUP_STREAM(put, NULL, _FDEV_SETUP_WRITE);
#endif

static const uint8_t uuid[] = {0xFF, 0xFE, 0xFD, 0xFC, 0xFB, 0xFA, 0xF9, 0xF8, 0xF7, 0xF6};
static const uint8_t serial[STIM_SERIAL_SIZE] = {'w', 'x', 'y', 'z'};
static struct stim_state state;

static size_t stored_size(void *context, size_t teds)
{
    (void)context;
    return teds == stim_uuid.teds || teds == stim_serial.teds ? stim_config.teds[teds].size : 0;
}

static uint8_t stored_byte(void *context, size_t teds, size_t offset)
{
    (void)context;
    if (teds == stim_uuid.teds) {
        return ieee1451_stim_field_read(&stim_config, &stim_uuid, uuid, offset);
    }
    return ieee1451_stim_field_read(&stim_config, &stim_serial, serial, offset);
}

static uint8_t exchange(uint8_t sent)
{
    unsigned received = 0;

    for (unsigned bit = 0x80; bit != 0; bit >>= 1) {
        uint8_t levels = (sent & bit) != 0 ? IEEE1451_NTRIG | IEEE1451_DIN : IEEE1451_NTRIG;

        if ((ieee1451_stim_pins(&state.stim, levels) & IEEE1451_DOUT) != 0) {
            received |= bit;
        }
        ieee1451_stim_pins(&state.stim, levels | IEEE1451_DCLK);
    }
    return (uint8_t)received;
}

static void dump(const struct ieee1451_stim_teds *teds)
{
    ieee1451_stim_pins(&state.stim, IEEE1451_NCAP_LINES);
    ieee1451_stim_pins(&state.stim, IEEE1451_NTRIG | IEEE1451_DCLK);
    exchange(teds->address | IEEE1451_READ);
    exchange(teds->channel);
    printf("<teds>\n");
    for (size_t i = 0; i < teds->size; i++) {
        printf("<%02x>\n", exchange(0));
    }
}

int main(void)
{
    static const struct ieee1451_stim_storage storage = {.size = stored_size, .read = stored_byte};
    static const struct ieee1451_stim_port port = {.storage = &storage};

#ifdef __AVR__
    UCSR0B = 1 << TXEN0;
    stdout = &uart;
#endif
    stim_init(&state, &port);
    for (size_t i = 0; i < STIM_TEDS_COUNT; i++) {
        dump(&stim_config.teds[i]);
    }
#ifdef __AVR__
    /* With interrupts off, this ends the simulation. */
    sleep_cpu();
#endif
    return 0;
}
