/* An NCAP with no OS and no heap: it learns any STIM from its TEDS, and prints its sensors in SI.
 */
#include "board.h"
#include "clock.h"

#include <lib1451/driver.h>
#include <lib1451/pins.h>

#define NCAP_LINES (IEEE1451_DCLK | IEEE1451_DIN | IEEE1451_NIOE | IEEE1451_NTRIG)
#define PAUSE_US 1000000U
#define LARGEST_PRINTED 1e15

static uint8_t drive(struct ieee1451_pins *pins, uint8_t levels, uint32_t hold_ns)
{
    (void)pins;
    board_write_tii(levels);
    clock_wait_us(hold_ns / 1000 + 1);
    return board_read_tii();
}

/* The master asks far more often than the timer wraps. */
static uint64_t now_ns(struct ieee1451_pins *pins)
{
    static uint64_t total_us;

    (void)pins;
    total_us += clock_us() - (uint32_t)total_us;
    return total_us * 1000;
}

static void print_digits(uint64_t number, int least)
{
    char text[21] = "";
    char *first = &text[sizeof text - 1];

    for (; number > 0 || least > 0; number /= 10, least--) {
        *--first = (char)('0' + number % 10);
    }
    board_print(first);
}

/* To three places. The C library's printf() would want a heap for this. */
static void print_value(double value)
{
    double size = value < 0 ? -value : value;

    if (!(size < LARGEST_PRINTED)) {
        board_print("(unprintable)");
        return;
    }
    uint64_t thousandths = (uint64_t)((size + 0.0005) * 1000);

    board_print(value < 0 ? "-" : "");
    print_digits(thousandths / 1000, 1);
    board_print(".");
    print_digits(thousandths % 1000, 3);
}

static void print_sample(const struct ieee1451_channel *channel,
                         const struct ieee1451_sample *sample)
{
    char unit[IEEE1451_UNITS_SYMBOL_SIZE];

    board_print("channel ");
    print_digits(channel->number, 1);
    board_print(": ");
    for (size_t i = 0; i < sample->count; i++) {
        print_value(sample->values[i]);
        board_print(" ");
    }
    board_print(ieee1451_units_symbol(&channel->teds.units, unit) ? unit : "?");
    board_print(", ");
    board_print(ieee1451_quality_name(sample->quality));
    board_print("\n");
}

static enum ieee1451_error read_sensors(struct ieee1451_driver *driver)
{
    const struct ieee1451_channel *channel;

    for (unsigned n = 1; (channel = ieee1451_driver_channel(driver, n)) != NULL; n++) {
        struct ieee1451_sample sample;

        if (!ieee1451_channel_is_readable(channel) || channel->teds.type == IEEE1451_EVENT_SENSOR) {
            continue;
        }
        enum ieee1451_error error = ieee1451_driver_read(driver, channel->number, &sample);

        if (error != IEEE1451_OK) {
            return error;
        }
        print_sample(channel, &sample);
    }
    return IEEE1451_OK;
}

/* Serves one STIM until something fails. The arena starts afresh for the next. */
static enum ieee1451_error serve(struct ieee1451_link *link)
{
    static uint8_t buffer[10 * 1024];
    static struct ieee1451_driver driver;
    static struct ieee1451_arena arena;

    ieee1451_arena_init(&arena, buffer, sizeof buffer);
    enum ieee1451_error error = ieee1451_driver_open(&driver, link, &arena.memory, NULL);

    while (error == IEEE1451_OK && (error = read_sensors(&driver)) == IEEE1451_OK) {
        clock_wait_us(PAUSE_US);
    }
    return error;
}

int main(void)
{
    static const struct ieee1451_pins_ops ops = {.drive = drive, .now_ns = now_ns};
    static struct ieee1451_pins pins = {.ops = &ops};
    static struct ieee1451_master master;

    board_init_tii(NCAP_LINES, IEEE1451_NCAP_AT_REST);
    clock_init();
    ieee1451_master_init(&master, &pins);
    for (;;) {
        board_print(ieee1451_error_text(serve(&master.link)));
        board_print("\n");
        clock_wait_us(PAUSE_US);
    }
}
