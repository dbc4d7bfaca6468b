#include "tests/unit/harness.h"

#include "tests/unit/stim_bench.h"

#include <lib1451/pins.h>

struct bench bench;

static const struct ieee1451_stim_channel channels[CHANNELS] = {
    {IEEE1451_SENSOR, 2, 0, 0},
    {IEEE1451_ACTUATOR, 2, 0, 10},
    {IEEE1451_EVENT_SENSOR, 0, 2, 0},
    {IEEE1451_SEQUENCE_SENSOR, 2, 2, 0},
    {IEEE1451_GENERAL_TRANSDUCER, 2, 4, 12},
    {IEEE1451_BUFFERED_SENSOR, 2, 6, 14},
    {IEEE1451_BUFFERED_SEQUENCE_SENSOR, 2, 8, 16},
};

static const uint8_t factory[] IEEE1451_ROM = {0, 0, 0, 3, 0x11, 0xFF, 0xEB};

static const struct ieee1451_stim_teds teds[] = {
    {IEEE1451_ADDRESS_TEDS, 0, factory, sizeof factory, 0},
    {IEEE1451_ADDRESS_END_USER_TEDS, SENSOR, factory, sizeof factory, TEDS_CAPACITY},
};

static struct ieee1451_stim_registers registers[CHANNELS + 1];
static uint8_t memory[18];
static uint8_t staged[TEDS_CAPACITY];
static uint8_t stored[TEDS_CAPACITY];
static size_t stored_size;
static uint8_t vendor_staged;

static bool sample(void *context, uint8_t channel, uint8_t *data)
{
    (void)context;
    ck_assert(channel == SENSOR || channel == GENERAL || channel == BUFFERED);
    if (!bench.slow) {
        data[0] = (uint8_t)(bench.level >> 8);
        data[1] = (uint8_t)bench.level++;
    }
    return !bench.slow;
}

static bool apply(void *context, uint8_t channel, const uint8_t *data)
{
    (void)context;
    ck_assert(channel == ACTUATOR || channel == GENERAL);
    bench.applied = (uint16_t)(data[0] << 8 | data[1]);
    bench.applied_count++;
    return !bench.slow;
}

static bool command(void *context, uint8_t channel, uint16_t code)
{
    (void)context;
    bench.command = code;
    bench.command_channel = channel;
    return code != IEEE1451_COMMAND_ZERO && code != VENDOR_COMMAND + 1;
}

static size_t storage_size(void *context, size_t index)
{
    (void)context;
    return index == 1 ? stored_size : 0;
}

static uint8_t storage_read(void *context, size_t index, size_t offset)
{
    ck_assert_uint_lt(offset, storage_size(context, index));
    return stored[offset];
}

static bool stage(void *context, size_t index, size_t offset, uint8_t byte)
{
    (void)context;
    ck_assert_uint_lt(offset, teds[index].capacity);
    staged[offset] = byte;
    return !bench.storage_fails;
}

static bool commit(void *context, size_t index, size_t size)
{
    (void)context;
    ck_assert_uint_le(size, teds[index].capacity);
    memcpy(stored, staged, size);
    stored_size = size;
    return true;
}

static bool vendor_open(void *context, uint8_t function, uint8_t channel)
{
    (void)context;
    ck_assert_uint_le(channel, CHANNELS);
    return (function & ~IEEE1451_READ) == IEEE1451_ADDRESS_INDUSTRY;
}

static uint8_t vendor_read(void *context, size_t offset)
{
    (void)context;
    return (uint8_t)(0xA0 + offset);
}

static void vendor_write(void *context, size_t offset, uint8_t byte)
{
    (void)context;
    (void)offset;
    vendor_staged = byte;
}

static bool vendor_close(void *context, size_t size, bool whole)
{
    (void)context;
    if (whole && size == 1) {
        bench.vendor_written = vendor_staged;
    }
    return whole;
}

void bench_power_up(enum feed feed)
{
    static const struct ieee1451_stim_config config = {channels, teds, 2, 10, 4, CHANNELS};
    static const struct ieee1451_stim_storage storage = {storage_size, storage_read, stage, commit};
    static const struct ieee1451_stim_vendor vendor = {vendor_open, vendor_read, vendor_write,
                                                       vendor_close};
    static const struct ieee1451_stim_port port = {sample, apply, command, &storage, &vendor, NULL};

    bench = (struct bench){.feed = feed, .level = 0x1001};
    stored_size = 0;
    memset(&bench.stim, 0xA5, sizeof bench.stim);
    memset(registers, 0xA5, sizeof registers);
    memset(memory, 0xA5, sizeof memory);
    ieee1451_stim_init(&bench.stim, &config, &port, registers, memory);
    if (feed == FEED_PINS) {
        ieee1451_stim_pins(&bench.stim, IEEE1451_NCAP_AT_REST);
    }
}

bool line_low(enum ieee1451_line line)
{
    return (ieee1451_stim_lines(&bench.stim) & line) == 0;
}

static uint8_t clock_bit(bool bit)
{
    uint8_t levels = IEEE1451_NTRIG | (bit ? IEEE1451_DIN : 0);
    uint8_t lines = ieee1451_stim_pins(&bench.stim, levels);

    ieee1451_stim_pins(&bench.stim, levels | IEEE1451_DCLK);
    return (lines & IEEE1451_DOUT) != 0;
}

uint8_t exchange(uint8_t byte)
{
    static uint8_t loaded;
    bool before = line_low(IEEE1451_NACK);
    uint8_t received = loaded;

    if (bench.feed == FEED_BYTES) {
        loaded = ieee1451_stim_byte(&bench.stim, byte);
    }
    for (unsigned bit = 0x80; bench.feed == FEED_PINS && bit != 0; bit >>= 1) {
        received = (uint8_t)(received << 1 | clock_bit((byte & bit) != 0));
    }
    ck_assert(line_low(IEEE1451_NACK) != before);
    return received;
}

void open_frame(uint8_t function, uint8_t channel)
{
    if (bench.feed == FEED_BYTES) {
        ieee1451_stim_begin(&bench.stim);
    } else {
        ieee1451_stim_pins(&bench.stim, IEEE1451_NCAP_AT_REST & ~IEEE1451_NIOE);
    }
    ck_assert(line_low(IEEE1451_NACK));
    exchange(function);
    exchange(channel);
}

void close_frame(bool whole)
{
    if (bench.feed == FEED_BYTES) {
        ieee1451_stim_end(&bench.stim, whole);
    } else {
        if (!whole) {
            clock_bit(true);
        }
        ieee1451_stim_pins(&bench.stim, IEEE1451_NCAP_AT_REST);
    }
    ck_assert(!line_low(IEEE1451_NACK));
}

void write_bytes(uint8_t address, uint8_t channel, const uint8_t *bytes, size_t size)
{
    open_frame(address, channel);
    for (size_t i = 0; i < size; i++) {
        exchange(bytes[i]);
    }
    close_frame(true);
}

void write_number(uint8_t address, uint8_t channel, uint64_t number, size_t size)
{
    uint8_t bytes[sizeof number] = {0};

    for (size_t i = size; i-- > 0; number >>= 8) {
        bytes[i] = (uint8_t)number;
    }
    write_bytes(address, channel, bytes, size);
}

uint64_t read_number(uint8_t address, uint8_t channel, size_t size)
{
    uint64_t number = 0;

    open_frame(address | IEEE1451_READ, channel);
    for (size_t i = 0; i < size; i++) {
        number = number << 8 | exchange(0xFF);
    }
    close_frame(true);
    return number;
}

void set_ntrig(bool asserted)
{
    if (bench.feed == FEED_BYTES) {
        ieee1451_stim_trigger(&bench.stim, asserted);
    } else {
        ieee1451_stim_pins(&bench.stim, IEEE1451_NCAP_AT_REST & ~(asserted ? IEEE1451_NTRIG : 0));
    }
    ck_assert(asserted || !line_low(IEEE1451_NACK));
}

bool start_trigger(uint8_t channel)
{
    write_number(IEEE1451_ADDRESS_TRIGGERED_CHANNEL, IEEE1451_GLOBAL, channel, 1);
    set_ntrig(true);
    return line_low(IEEE1451_NACK);
}

void complete(uint8_t channel, uint16_t value)
{
    ieee1451_stim_complete(&bench.stim, channel,
                           (uint8_t[]){(uint8_t)(value >> 8), (uint8_t)value});
}

bool was_invalid(void)
{
    uint64_t status = read_number(IEEE1451_ADDRESS_STATUS, IEEE1451_GLOBAL, 2);

    return (status & IEEE1451_STATUS_INVALID_COMMAND) != 0;
}
