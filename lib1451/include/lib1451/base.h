/*
 * What every part of lib1451 shares: the version, errors, byte spans and caller-given memory.
 *
 * Three rules hold in every header, so that a program goes on working with later versions:
 *   - Start each struct that you fill from all zeros, and set its members by name.
 *   - Leave alone the members that are marked as the library's.
 *   - An enum keeps its numbers, but may gain more: expect values that you do not know.
 */
#ifndef LIB1451_BASE_H
#define LIB1451_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define IEEE1451_BEGIN_DECLS extern "C" {
#define IEEE1451_END_DECLS }
#else
#define IEEE1451_BEGIN_DECLS
#define IEEE1451_END_DECLS
#endif

/*
 * Ends each struct that may gain members, with room that must be zero. Firmware is compiled along
 * with the library, so only systems that have shared libraries pay for it.
 */
#if defined(__unix__) || defined(__APPLE__) || defined(_WIN32)
#define IEEE1451_RESERVED(words) uint64_t reserved[words];
#else
#define IEEE1451_RESERVED(words)
#endif

#define IEEE1451_VERSION_MAJOR 1
#define IEEE1451_VERSION_MINOR 0
#define IEEE1451_VERSION_PATCH 0

/* For comparing, in #if too: IEEE1451_VERSION >= IEEE1451_VERSION_OF(1, 0, 0). */
#define IEEE1451_VERSION_OF(major, minor, patch) (0x10000UL * (major) + 0x100UL * (minor) + (patch))
#define IEEE1451_VERSION                                                                           \
    IEEE1451_VERSION_OF(IEEE1451_VERSION_MAJOR, IEEE1451_VERSION_MINOR, IEEE1451_VERSION_PATCH)

IEEE1451_BEGIN_DECLS

/* The IEEE1451_VERSION of the library that is running, which may be later than the headers'. */
uint32_t ieee1451_version(void);

/* The numbers are this project's own. */
enum ieee1451_error {
    IEEE1451_OK,
    IEEE1451_PENDING,           /* no error: the result comes later */
    IEEE1451_ERROR_ARGUMENT,    /* an argument is missing or of the wrong type */
    IEEE1451_ERROR_NO_SPACE,    /* the memory given is too small */
    IEEE1451_ERROR_LENGTH,      /* a length field disagrees with the bytes */
    IEEE1451_ERROR_CHECKSUM,    /* a checksum disagrees with the bytes */
    IEEE1451_ERROR_MALFORMED,   /* a field holds a value that makes no sense */
    IEEE1451_ERROR_UNSUPPORTED, /* the object or device has no such operation */
    IEEE1451_ERROR_RANGE,       /* a value is outside what the channel takes */
    IEEE1451_ERROR_NOT_FOUND,   /* no such channel, TEDS or object */
    IEEE1451_ERROR_READ_ONLY,   /* it cannot be written */
    IEEE1451_ERROR_STATE,       /* not allowed in the present state */
    IEEE1451_ERROR_NO_VALUE,    /* nothing has been sampled or applied yet */
    IEEE1451_ERROR_BUSY,        /* too much is waiting already */
    IEEE1451_ERROR_TIMEOUT,     /* a deadline passed */
    IEEE1451_ERROR_ABSENT,      /* the STIM is not there */
    IEEE1451_ERROR_LINK,        /* the adapter failed */
    IEEE1451_ERROR_CANCELLED,   /* the host asked to stop */
    IEEE1451_ERROR_VERIFY,      /* what was written did not read back */
    IEEE1451_ERROR_OWNED,       /* a function block owns the actuator */
    IEEE1451_ERROR_STALE        /* a cookie or a transaction is no longer the present one */
};

/* A stable name for programs, such as "out_of_range"; "unknown" for an unknown value. */
const char *ieee1451_error_name(enum ieee1451_error error);

/* A phrase for people, such as "the value is out of range". */
const char *ieee1451_error_text(enum ieee1451_error error);

/* Bytes that someone else owns. Text held this way has no terminator. */
struct ieee1451_bytes {
    const uint8_t *data;
    size_t size;
};

/*
 * Where the library gets memory whose size it learns from a device. take() returns zeroed memory,
 * aligned for any type, or NULL, which is a failure for a size of 0 too. Pieces are never given
 * back one by one: clear() drops all.
 */
struct ieee1451_memory {
    void *(*take)(struct ieee1451_memory *memory, size_t size);
    void (*clear)(struct ieee1451_memory *memory);
    IEEE1451_RESERVED(2)
};

/* An ieee1451_memory cut from one buffer. */
struct ieee1451_arena {
    struct ieee1451_memory memory;

    /* The library's. */
    uint8_t *start;
    uint8_t *next;
    size_t left;
    IEEE1451_RESERVED(2)
};

void ieee1451_arena_init(struct ieee1451_arena *arena, void *buffer, size_t size);

IEEE1451_END_DECLS

#endif
