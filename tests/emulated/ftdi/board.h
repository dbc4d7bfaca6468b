/*
 * Emulated FTDI boards behind libusb's interface, for LD_PRELOAD. They follow FTDI's documents and
 * share no code with the adapter; none of this was compared with a real chip.
 *
 * $FTDI_BOARDS names a folder with a folder for each board: 0, 1 and so on. Its files are:
 *
 *   model          FT232R, FT2232D, FT2232H, FT4232H or FT232H
 *   serial         absent for a board with no EEPROM
 *   pins-A ...     a link to the pins: socket that the channel is wired to
 *   bit_rate       no phase of DCLK may be shorter than this allows
 *   pin_ns         the time that setting or sampling the pins takes
 *   short_reads    the most data in a packet; every other packet is then empty
 *   odd_bits       if present, part bytes and stray clock pulses are intended
 *   nsdet_unwired, no_permission, unplugged      true if present
 *   unplug_at      becomes `unplugged` once a line of the log starts with its text
 *   log            written here, an event a line:
 *                      exchange NS                   a USB round trip began, by CLOCK_REALTIME
 *                      trigger NS                    NTRIG fell
 *                      byte INDEX VALUE              was clocked out in a frame
 *                      frame FUNCTION CHANNEL NS     ended, with its shortest clock phase
 *                      bad-opcode HEX
 *                      violation TEXT
 */
#ifndef TESTS_EMULATED_FTDI_BOARD_H
#define TESTS_EMULATED_FTDI_BOARD_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

/* Only libusb's names may take the place of a program's own. */
#pragma GCC visibility push(hidden)

#define MAX_BOARDS 8
#define MAX_CHANNELS 4
#define MAX_FIFO 4096
#define MAX_SETTING 128

struct model {
    const char *name;
    const char *product;
    uint16_t product_id;
    uint16_t release;
    int channels;
    int mpsse_channels;
    size_t command_fifo;
    size_t reply_fifo;
    bool high_speed;
    bool high_pins;
    bool open_drain;
};

/* NULL if there is no such board. */
const struct model *board_model(int board);

void board_path(int board, const char *name, char path[PATH_MAX]);
bool board_has(int board, const char *name);
bool board_text(int board, const char *name, char text[MAX_SETTING]);
unsigned long board_number(int board, const char *name, unsigned long otherwise);

/* Returns whether the event unplugged the board. */
bool board_log(int board, const char *format, ...) __attribute__((format(printf, 2, 3)));

uint64_t host_ns(clockid_t clock);

#pragma GCC visibility pop

#endif
