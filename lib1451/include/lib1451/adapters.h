/* Links that need an operating system. They are in a library of their own, lib1451-adapters. */
#ifndef LIB1451_ADAPTERS_H
#define LIB1451_ADAPTERS_H

#include <lib1451/pins.h>

IEEE1451_BEGIN_DECLS

/*
 * Pins on the lines of a Linux GPIO character device, such as "/dev/gpiochip0". `lines` holds each
 * line's offset in digits, or its name, in the order of enum ieee1451_line. NINT and NSDET may be
 * NULL, for unwired. The inputs get pull-ups, and a pulse on NINT or NSDET between two looks is
 * not lost.
 *
 * Each batch and each sense() asks for the lines if need be, and failing that gives
 * IEEE1451_ERROR_LINK with the cause in the fault's detail.
 *
 * Returns NULL and sets errno if a line that must be wired is NULL, a text is too long, or memory
 * has run out. Free it with ieee1451_link_close(&master->link).
 */
struct ieee1451_master *ieee1451_gpio_open(const char *chip,
                                           const char *const lines[IEEE1451_LINE_COUNT]);

/*
 * Pins over the Unix stream socket at `path`: each byte sent holds the NCAP's lines, and is
 * answered by one that holds the STIM's.
 *
 * Nobody need be listening yet. Each batch and each sense() connects if need be, and failing that
 * gives IEEE1451_ERROR_ABSENT with the cause in the fault's detail. A far side that leaves a byte
 * unanswered for link.handshake_ns is hung up on, with IEEE1451_ERROR_TIMEOUT.
 *
 * Returns NULL and sets errno if the path is empty or too long, or memory has run out. Free it
 * with ieee1451_link_close(&master->link).
 */
struct ieee1451_master *ieee1451_socket_open(const char *path);

#define IEEE1451_FTDI_TEXT_SIZE 128

/* Where NSDET does not count, a frame that nobody acknowledges means that the STIM is absent. */
enum ieee1451_ftdi_nsdet {
    IEEE1451_FTDI_NSDET_AUTO, /* it counts once it has been seen low */
    IEEE1451_FTDI_NSDET_WIRED,
    IEEE1451_FTDI_NSDET_UNWIRED
};

/*
 * A link through channel 'A' or 'B' of an FT232H, FT2232H, FT4232H or FT2232D. xDBUS0 to 7 are the
 * lines in the order of enum ieee1451_line. A `serial` of NULL or "" takes the only chip that fits.
 *
 * It need not be plugged in yet. Each batch and each sense() connects if need be, and failing that
 * gives IEEE1451_ERROR_ABSENT or IEEE1451_ERROR_LINK with the cause in the fault's detail.
 *
 * The chip runs many steps ahead of the host, so a fault's `started` may be well past its `done`.
 * Once a failure is reported, no more of them run.
 *
 * Returns NULL and sets errno for another channel, too long a serial number, or lack of memory.
 * Free it with ieee1451_link_close().
 */
struct ieee1451_link *ieee1451_ftdi_open(const char *serial, char channel,
                                         enum ieee1451_ftdi_nsdet nsdet);

struct ieee1451_ftdi_info {
    const char *chip;                      /* such as "FT2232H" */
    const char *problem;                   /* why it cannot be used, and what to do; or NULL */
    unsigned channels;                     /* those with an MPSSE, from A on */
    char serial[IEEE1451_FTDI_TEXT_SIZE];  /* "" if unknown; odd characters become '_' */
    char product[IEEE1451_FTDI_TEXT_SIZE]; /* likewise, but they become spaces */
    IEEE1451_RESERVED(4)
};

/*
 * Calls `each` for every FTDI chip that is plugged in, without touching its pins or disturbing its
 * user. Gives IEEE1451_ERROR_LINK if USB is not available.
 */
enum ieee1451_error ieee1451_ftdi_list(void (*each)(void *context,
                                                    const struct ieee1451_ftdi_info *info),
                                       void *context);

IEEE1451_END_DECLS

#endif
