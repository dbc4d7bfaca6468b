/* What the files of the STIM core share. */
#ifndef LIB1451_STIM_CORE_H
#define LIB1451_STIM_CORE_H

#include <lib1451/stim.h>

#ifdef __AVR__
#include <avr/pgmspace.h>
#define ROM_BYTE(pointer) pgm_read_byte(pointer)
#else
#define ROM_BYTE(pointer) (*(pointer))
#endif

enum stim_state {
    STIM_IDLE,
    STIM_TRIGGERED,
    /* A frame is open in all that follow. */
    STIM_FUNCTION,
    STIM_CHANNEL,
    /* The rest say what the frame addresses. */
    STIM_ZEROS,
    STIM_INVALID,
    STIM_DATA,        /* `size` bytes from `start` in the data memory */
    STIM_REGISTER,    /* `size` bytes in `word` */
    STIM_TEDS,        /* `size` bytes of table entry `start` */
    STIM_STORED_TEDS, /* the same, in the storage */
    STIM_VENDOR
};

enum stim_channel_flag {
    CHANNEL_HELD = 1,       /* a whole value has been written */
    CHANNEL_AWAITED = 2,    /* the present trigger waits for it */
    CHANNEL_CONVERTING = 4, /* a buffered sensor is taking its next sample */
    CHANNEL_DISABLED = 8
};

static inline const struct ieee1451_stim_channel *stim_channel(const struct ieee1451_stim *stim,
                                                               unsigned channel)
{
    return &stim->config->channels[channel - 1];
}

/* An address covers the channels from first to last: one, or for channel 0 all. */
static inline unsigned stim_first(unsigned channel)
{
    return channel == IEEE1451_GLOBAL ? 1 : channel;
}

static inline unsigned stim_last(const struct ieee1451_stim *stim, unsigned channel)
{
    return channel == IEEE1451_GLOBAL ? stim->config->channel_count : channel;
}

static inline bool stim_reading(const struct ieee1451_stim *stim)
{
    return (stim->function & IEEE1451_READ) != 0;
}

static inline uint8_t stim_address(const struct ieee1451_stim *stim)
{
    return (uint8_t)(stim->function & ~IEEE1451_READ);
}

static inline bool type_is_written(uint8_t type)
{
    return type == IEEE1451_ACTUATOR || type == IEEE1451_GENERAL_TRANSDUCER;
}

static inline bool type_is_sequence(uint8_t type)
{
    return type == IEEE1451_SEQUENCE_SENSOR || type == IEEE1451_BUFFERED_SEQUENCE_SENSOR;
}

static inline bool type_is_buffered(uint8_t type)
{
    return type == IEEE1451_BUFFERED_SENSOR || type == IEEE1451_BUFFERED_SEQUENCE_SENSOR;
}

/* status.c */
uint16_t lib1451_stim_status(const struct ieee1451_stim *stim, unsigned channel);
uint16_t lib1451_stim_auxiliary(const struct ieee1451_stim *stim, unsigned channel);
/* Latches event bits in the channel and in channel 0. NINT is left to the next call below. */
void lib1451_stim_latch(struct ieee1451_stim *stim, unsigned channel, uint16_t events);
void lib1451_stim_drive_nint(struct ieee1451_stim *stim);

/* Each open() gives the frame's state, and each close() is false for an invalid command. */

/* registers.c */
enum stim_state lib1451_stim_register_open(struct ieee1451_stim *stim);
bool lib1451_stim_register_close(struct ieee1451_stim *stim);

/* command.c */
bool lib1451_stim_command(struct ieee1451_stim *stim, uint8_t channel, uint16_t command);

/* teds.c */
bool lib1451_stim_teds_address(uint8_t address);
enum stim_state lib1451_stim_teds_open(struct ieee1451_stim *stim);
uint8_t lib1451_stim_teds_read(const struct ieee1451_stim *stim);
bool lib1451_stim_teds_write(struct ieee1451_stim *stim, uint8_t byte);
bool lib1451_stim_teds_close(const struct ieee1451_stim *stim);

#endif
