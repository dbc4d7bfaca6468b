/* Heap memory for the two commands. Running out ends the program, so no caller checks. */
#ifndef SUPPORT_MEMORY_H
#define SUPPORT_MEMORY_H

#include <lib1451/base.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define CONTAINER_OF(pointer, type, member)                                                        \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* Zeroed. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
void *reallocate(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));
/* The copy has a terminator after its `size` bytes. */
void *copy_bytes(const void *bytes, size_t size) __attribute__((returns_nonnull));
char *copy_text(const char *text) __attribute__((returns_nonnull));

/* Memory for the library, freed all at once. It refuses to hand out more than `limit` bytes. */
struct pool {
    struct ieee1451_memory memory;
    struct pool_piece *pieces;
    size_t limit;
    size_t left;
};

/* What one STIM's TEDS may make the NCAP allocate. */
#define STIM_MEMORY_LIMIT ((size_t)64 * 1024 * 1024)

void pool_init(struct pool *pool, size_t limit);
void pool_free(struct pool *pool);

#endif
