#include "support/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct pool_piece {
    struct pool_piece *next;
    max_align_t content[];
};

static void *or_exit(void *memory)
{
    if (memory == NULL) {
        fputs("out of memory\n", stderr);
        abort();
    }
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return or_exit(calloc(count > 0 ? count : 1, size > 0 ? size : 1));
}

void *reallocate(void *memory, size_t count, size_t size)
{
    return or_exit(reallocarray(memory, count > 0 ? count : 1, size > 0 ? size : 1));
}

void *copy_bytes(const void *bytes, size_t size)
{
    void *copy = allocate(size + 1, 1);

    return size > 0 ? memcpy(copy, bytes, size) : copy;
}

char *copy_text(const char *text)
{
    return copy_bytes(text, strlen(text));
}

static void *pool_take(struct ieee1451_memory *memory, size_t size)
{
    struct pool *pool = CONTAINER_OF(memory, struct pool, memory);

    if (size > pool->left) {
        return NULL;
    }
    struct pool_piece *piece = allocate(1, sizeof *piece + size);
    piece->next = pool->pieces;
    pool->pieces = piece;
    pool->left -= size;
    return piece->content;
}

static void pool_clear(struct ieee1451_memory *memory)
{
    pool_free(CONTAINER_OF(memory, struct pool, memory));
}

void pool_init(struct pool *pool, size_t limit)
{
    *pool = (struct pool){.memory = {pool_take, pool_clear}, .limit = limit, .left = limit};
}

void pool_free(struct pool *pool)
{
    while (pool->pieces != NULL) {
        struct pool_piece *next = pool->pieces->next;
        free(pool->pieces);
        pool->pieces = next;
    }
    pool->left = pool->limit;
}
