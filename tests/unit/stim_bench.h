/* One STIM core with a channel of every type, its firmware, and an NCAP's hands on its wire. */
#ifndef TESTS_UNIT_STIM_BENCH_H
#define TESTS_UNIT_STIM_BENCH_H

#include <lib1451/stim.h>

/* Each moves two bytes, but for the event sensor. */
enum bench_channel {
    SENSOR = 1,
    ACTUATOR,
    EVENT,
    SEQUENCE,
    GENERAL,
    BUFFERED,
    BUFFERED_SEQUENCE,
    CHANNELS = BUFFERED_SEQUENCE
};

enum feed {
    FEED_BYTES,
    FEED_PINS,
    FEEDS
};

#define TEDS_CAPACITY 10
#define VENDOR_COMMAND 0x1234

struct bench {
    struct ieee1451_stim stim;
    enum feed feed;
    bool slow;          /* sample() and apply() finish later */
    bool storage_fails; /* stage() does */
    uint16_t level;     /* the next sample; each takes it up by one */
    uint16_t applied;
    unsigned applied_count;
    uint16_t command;
    uint8_t command_channel;
    uint8_t vendor_written;
};

extern struct bench bench;

void bench_power_up(enum feed feed);
bool line_low(enum ieee1451_line line);

/* These check NACK at every step. */
void open_frame(uint8_t function, uint8_t channel);
uint8_t exchange(uint8_t byte);
void close_frame(bool whole);
void write_bytes(uint8_t address, uint8_t channel, const uint8_t *bytes, size_t size);

/* At most eight bytes, as one number. */
void write_number(uint8_t address, uint8_t channel, uint64_t number, size_t size);
uint64_t read_number(uint8_t address, uint8_t channel, size_t size);

void set_ntrig(bool asserted);

/* Selects the channel and lowers NTRIG. True if that is acknowledged at once. */
bool start_trigger(uint8_t channel);
void complete(uint8_t channel, uint16_t value);

/* Reads, and so clears, the invalid-command bit. */
bool was_invalid(void);

#endif
