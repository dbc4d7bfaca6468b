#include "ncap/ws/binary.h"

#include "ncap/ws/events.h"
#include "support/memory.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

#define MESSAGE_HEAD_SIZE 8
#define RUN_HEAD_SIZE 16
#define SAMPLE_HEAD_SIZE 12

enum record_type {
    RECORD_RUN = 1,
    RECORD_SAMPLE
};

/* One object's samples, for as long as their numbers follow each other. */
struct binary_run {
    uint32_t id;
    size_t value_count;
    uint64_t next_sequence;
};

static uint8_t *put(uint8_t *at, uint64_t number, size_t size)
{
    uint64_t little = htole64(number);

    memcpy(at, &little, size);
    return at + size;
}

void binary_begin(struct binary_writer *writer, struct buffer *message, uint32_t subscription)
{
    uint8_t *at = buffer_extend(message, MESSAGE_HEAD_SIZE);

    at = put(at, BINARY_VERSION, 4);
    put(at, subscription, 4);
    writer->count = 0;
    writer->last = 0;
}

static size_t open_run(struct binary_writer *writer, struct buffer *message,
                       const struct ieee1451_object *source, const struct ieee1451_sample *sample)
{
    struct buffer tag = {0};

    tag_as_utf8(&tag, source);
    uint8_t *at = buffer_extend(message, RUN_HEAD_SIZE);
    at = put(at, RECORD_RUN, 2);
    at = put(at, tag.size, 2);
    at = put(at, sample->count, 4);
    put(at, sample->sequence, 8);
    buffer_add(message, tag.data, tag.size);
    buffer_free(&tag);

    writer->runs = reallocate(writer->runs, writer->count + 1, sizeof *writer->runs);
    writer->runs[writer->count] = (struct binary_run){source->id, sample->count, sample->sequence};
    return writer->count++;
}

/* Channels come in turn, so the search starts after the run that was last used. */
static bool find_run(struct binary_writer *writer, uint32_t id,
                     const struct ieee1451_sample *sample)
{
    for (size_t tried = 0; tried < writer->count; tried++) {
        writer->last = writer->last + 1 < writer->count ? writer->last + 1 : 0;
        const struct binary_run *run = &writer->runs[writer->last];
        if (run->id == id && run->next_sequence == sample->sequence &&
            run->value_count == sample->count) {
            return true;
        }
    }
    return false;
}

void binary_add(struct binary_writer *writer, struct buffer *message,
                const struct ieee1451_object *source, const struct ieee1451_sample *sample)
{
    if (!find_run(writer, source->id, sample)) {
        writer->last = open_run(writer, message, source, sample);
    }
    writer->runs[writer->last].next_sequence++;

    uint8_t *at = buffer_extend(message, SAMPLE_HEAD_SIZE + sample->count * sizeof(double));
    at = put(at, RECORD_SAMPLE, 1);
    at = put(at, sample->quality, 1);
    at = put(at, writer->last, 2);
    at = put(at, (uint64_t)sample->time_ns, 8);
    for (size_t i = 0; i < sample->count; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &sample->values[i], sizeof bits);
        at = put(at, bits, sizeof bits);
    }
}

void binary_free(struct binary_writer *writer)
{
    free(writer->runs);
}
