/*
 * Makes text from a device or a user safe for where it goes. A TEDS does not say how its text is
 * encoded: it is taken as UTF-8, and a byte that is no part of valid UTF-8 as Latin-1.
 */
#ifndef SUPPORT_TEXT_H
#define SUPPORT_TEXT_H

#include "support/buffer.h"

/* Valid UTF-8, otherwise unchanged. */
void text_as_utf8(struct buffer *out, const void *text, size_t size);

/* Control characters, and those that reorder text, become \xNN or \uNNNN. */
void text_for_terminal(struct buffer *out, const void *text, size_t size);

/* A JSON string, with its quotes. */
void text_for_json(struct buffer *out, const void *text, size_t size);

/* One CSV field, quoted if need be. A leading ' keeps a spreadsheet from running a formula. */
void text_for_csv(struct buffer *out, const void *text, size_t size);

#endif
