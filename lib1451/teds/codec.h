/* What the TEDS codecs share. Numbers go top byte first. */
#ifndef LIB1451_TEDS_CODEC_H
#define LIB1451_TEDS_CODEC_H

#include <lib1451/teds2.h>

#define LIB1451_FLOAT_SIZE 4

#if SIZE_MAX < IEEE1451_TEDS_MAX_SIZE
#define LIB1451_TEDS_LIMIT SIZE_MAX
#else
#define LIB1451_TEDS_LIMIT ((size_t)IEEE1451_TEDS_MAX_SIZE)
#endif

/* A read past the end gives nothing, or 0, and is remembered: check once, when done. */
struct lib1451_reader {
    struct ieee1451_bytes rest;
    bool overrun;
};

struct ieee1451_bytes lib1451_read_bytes(struct lib1451_reader *reader, size_t size);
uint32_t lib1451_read_number(struct lib1451_reader *reader, size_t width);

/* Bytes that follow their count, which is `width` (1 or 2) bytes wide. */
struct ieee1451_bytes lib1451_read_counted(struct lib1451_reader *reader, size_t width);

/* Whether everything was read, and no more. */
bool lib1451_read_exactly(const struct lib1451_reader *reader);

/* Whether a decoder that got this result has something to show. */
static inline bool lib1451_is_readable(enum ieee1451_error error)
{
    return error == IEEE1451_OK || error == IEEE1451_ERROR_CHECKSUM;
}

/* Only measures while `out` is NULL. */
struct lib1451_writer {
    uint8_t *out;
    size_t size;
    bool refused; /* the format cannot hold the content */
};

void lib1451_write_bytes(struct lib1451_writer *writer, const uint8_t *bytes, size_t size);
void lib1451_write_number(struct lib1451_writer *writer, uint32_t value, size_t width);
void lib1451_write_counted(struct lib1451_writer *writer, struct ieee1451_bytes bytes,
                           size_t width);

/* The checksum of all that was written from `start` on. */
void lib1451_write_checksum(struct lib1451_writer *writer, size_t start);

/* Puts the envelope round what `write_body` writes. Returns as every encoder does. */
size_t lib1451_teds_write(void (*write_body)(struct lib1451_writer *writer, const void *content),
                          const void *content, uint8_t *out, size_t capacity);

#endif
