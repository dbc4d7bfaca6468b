/* Bytes or text that grow. Start from {0}; a terminator always follows the content. */
#ifndef SUPPORT_BUFFER_H
#define SUPPORT_BUFFER_H

#include "support/failure.h"

#include <lib1451/base.h>

#include <stdarg.h>

struct buffer {
    char *data; /* NULL until something is added */
    size_t size;
    size_t capacity;
};

/* Adds `size` bytes for the caller to fill. */
void *buffer_extend(struct buffer *buffer, size_t size);
void buffer_add(struct buffer *buffer, const void *bytes, size_t size);
void buffer_add_text(struct buffer *buffer, const char *text);
void buffer_add_byte(struct buffer *buffer, int byte);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* Keeps the first `size` bytes. */
void buffer_truncate(struct buffer *buffer, size_t size);

/* Never NULL. */
const char *buffer_text(const struct buffer *buffer);
struct ieee1451_bytes buffer_bytes(const struct buffer *buffer);

void buffer_free(struct buffer *buffer);

#endif
