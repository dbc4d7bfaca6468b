/*
 * The TII, the ten-wire interface of IEEE 1451.2: the numbers that both of its ends share.
 *
 * They come from secondary sources. UNVERIFIED marks those that no source confirms; each stands
 * here and nowhere else.
 */
#ifndef LIB1451_TII_H
#define LIB1451_TII_H

/* Each line's bit in a byte of levels. All but DCLK, DIN and DOUT are active low. */
enum ieee1451_line {
    IEEE1451_DCLK = 0x01,
    IEEE1451_DIN = 0x02,
    IEEE1451_DOUT = 0x04,
    IEEE1451_NIOE = 0x08,
    IEEE1451_NTRIG = 0x10,
    IEEE1451_NACK = 0x20,
    IEEE1451_NINT = 0x40,
    IEEE1451_NSDET = 0x80
};

/* The other two of the ten wires are power and ground. */
#define IEEE1451_LINE_COUNT 8

#define IEEE1451_NCAP_LINES (IEEE1451_DCLK | IEEE1451_DIN | IEEE1451_NIOE | IEEE1451_NTRIG)
#define IEEE1451_STIM_LINES (IEEE1451_DOUT | IEEE1451_NACK | IEEE1451_NINT | IEEE1451_NSDET)

/* The rate in bit/s that every STIM takes, used until its Meta-TEDS is read. UNVERIFIED. */
#define IEEE1451_SLOW_BIT_RATE 6000

/* Channel 0 addresses the whole STIM. */
#define IEEE1451_GLOBAL 0
#define IEEE1451_MAX_CHANNELS 255

/* Functional addresses. A frame that reads one sends it with IEEE1451_READ added. */
enum ieee1451_address {
    IEEE1451_ADDRESS_DATA = 0,
    IEEE1451_ADDRESS_COMMAND = 1,
    IEEE1451_ADDRESS_STATUS = 2,
    IEEE1451_ADDRESS_TRIGGERED_CHANNEL = 3, /* reading it is UNVERIFIED */
    IEEE1451_ADDRESS_AUXILIARY_STATUS = 4,
    IEEE1451_ADDRESS_MASK = 5,            /* reading it is UNVERIFIED */
    IEEE1451_ADDRESS_AUXILIARY_MASK = 6,  /* UNVERIFIED */
    IEEE1451_ADDRESS_VERSION = 7,         /* UNVERIFIED */
    IEEE1451_ADDRESS_INDUSTRY = 16,       /* a block of 16; all but the first UNVERIFIED */
    IEEE1451_ADDRESS_TEDS = 32,           /* Meta-TEDS on channel 0, else Channel TEDS */
    IEEE1451_ADDRESS_ID_TEDS = 33,        /* Meta-ID on channel 0, else Channel-ID */
    IEEE1451_ADDRESS_EXTENSION_TEDS = 48, /* a block of 16; UNVERIFIED */
    IEEE1451_ADDRESS_CALIBRATION_TEDS = 64,
    IEEE1451_ADDRESS_CALIBRATION_ID_TEDS = 65,   /* reading it is UNVERIFIED */
    IEEE1451_ADDRESS_CALIBRATION_EXTENSION = 80, /* a block of 16; UNVERIFIED */
    IEEE1451_ADDRESS_END_USER_TEDS = 96,
    IEEE1451_ADDRESS_NONVOLATILE_DATA = 112, /* a block of 16; UNVERIFIED */
    IEEE1451_READ = 128
};

#define IEEE1451_ADDRESS_BLOCK 16

/* Control commands, two bytes each. All from SELF_TEST on are UNVERIFIED. */
enum ieee1451_command {
    IEEE1451_COMMAND_NONE = 0,
    IEEE1451_COMMAND_RESET = 1,
    IEEE1451_COMMAND_SELF_TEST = 2,
    IEEE1451_COMMAND_CALIBRATE = 3,
    IEEE1451_COMMAND_ZERO = 4,
    IEEE1451_COMMAND_ENABLE_EVENTS = 5,
    IEEE1451_COMMAND_DISABLE_EVENTS = 6,
    IEEE1451_COMMAND_CONFIGURE_EVENTS = 7,
    IEEE1451_COMMAND_ENABLE_SEQUENCE = 9,
    IEEE1451_COMMAND_DISABLE_SEQUENCE = 10,
    IEEE1451_COMMAND_FIRST_INDUSTRY = 256
};

/* The standard status register. Every position is UNVERIFIED. */
enum ieee1451_status {
    IEEE1451_STATUS_SERVICE_REQUEST = 0x0001,
    IEEE1451_STATUS_TRIGGERED = 0x0002,
    IEEE1451_STATUS_RESET = 0x0004,
    IEEE1451_STATUS_INVALID_COMMAND = 0x0008,
    IEEE1451_STATUS_AUXILIARY = 0x0010,
    IEEE1451_STATUS_MISSED = 0x0020,
    IEEE1451_STATUS_READY = 0x0040,
    IEEE1451_STATUS_HARDWARE_ERROR = 0x0080,
    IEEE1451_STATUS_OPERATIONAL = 0x0100
};

/* The bits that reading the register clears. UNVERIFIED. */
#define IEEE1451_STATUS_EVENTS                                                                     \
    (IEEE1451_STATUS_TRIGGERED | IEEE1451_STATUS_RESET | IEEE1451_STATUS_INVALID_COMMAND |         \
     IEEE1451_STATUS_MISSED)

/* The masks at power-up. UNVERIFIED. */
#define IEEE1451_POWER_UP_MASK 0xFFFFU
#define IEEE1451_POWER_UP_AUXILIARY_MASK 0x0000U

/* All from EVENT_SENSOR on are UNVERIFIED. */
enum ieee1451_channel_type {
    IEEE1451_SENSOR = 0,
    IEEE1451_ACTUATOR = 1,
    IEEE1451_EVENT_SENSOR = 2,
    IEEE1451_SEQUENCE_SENSOR = 3,
    IEEE1451_GENERAL_TRANSDUCER = 4,
    IEEE1451_BUFFERED_SENSOR = 5,
    IEEE1451_BUFFERED_SEQUENCE_SENSOR = 6
};

#endif
