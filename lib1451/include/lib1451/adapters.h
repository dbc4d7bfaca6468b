/* Links that need an operating system. They are in a library of their own, lib1451-adapters. */
#ifndef LIB1451_ADAPTERS_H
#define LIB1451_ADAPTERS_H

#include <lib1451/pins.h>

IEEE1451_BEGIN_DECLS

#define IEEE1451_LINE_COUNT 8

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

IEEE1451_END_DECLS

#endif
