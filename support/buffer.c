#include "support/buffer.h"

#include "support/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *buffer_extend(struct buffer *buffer, size_t size)
{
    size_t needed = buffer->size + size + 1;

    if (buffer->data == NULL || needed > buffer->capacity) {
        buffer->capacity = needed + needed / 2 + 64;
        buffer->data = reallocate(buffer->data, buffer->capacity, 1);
    }
    char *added = buffer->data + buffer->size;
    buffer->size += size;
    buffer->data[buffer->size] = '\0';
    return added;
}

void buffer_add(struct buffer *buffer, const void *bytes, size_t size)
{
    void *added = buffer_extend(buffer, size);

    if (size > 0) {
        memcpy(added, bytes, size);
    }
}

void buffer_add_text(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, text, strlen(text));
}

void buffer_add_byte(struct buffer *buffer, int byte)
{
    *(unsigned char *)buffer_extend(buffer, 1) = (unsigned char)byte;
}

void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments)
{
    char brief[256];
    va_list again;

    va_copy(again, arguments);
    int length = vsnprintf(brief, sizeof brief, format, arguments);
    if (length < (int)sizeof brief) {
        buffer_add(buffer, brief, length > 0 ? (size_t)length : 0);
    } else {
        vsnprintf(buffer_extend(buffer, (size_t)length), (size_t)length + 1, format, again);
    }
    va_end(again);
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

void buffer_truncate(struct buffer *buffer, size_t size)
{
    if (size < buffer->size) {
        buffer->size = size;
        buffer->data[size] = '\0';
    }
}

const char *buffer_text(const struct buffer *buffer)
{
    return buffer->data != NULL ? buffer->data : "";
}

struct ieee1451_bytes buffer_bytes(const struct buffer *buffer)
{
    return (struct ieee1451_bytes){(const uint8_t *)buffer_text(buffer), buffer->size};
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}
