#include <lib1451/base.h>

#include <string.h>

static void *take(struct ieee1451_memory *memory, size_t size)
{
    struct ieee1451_arena *arena = (struct ieee1451_arena *)memory;
    size_t padding = (size_t)(0 - (uintptr_t)arena->next) % _Alignof(max_align_t);

    if (padding > arena->left || size > arena->left - padding) {
        return NULL;
    }
    uint8_t *piece = arena->next + padding;
    arena->next = piece + size;
    arena->left -= padding + size;
    return memset(piece, 0, size);
}

static void clear(struct ieee1451_memory *memory)
{
    struct ieee1451_arena *arena = (struct ieee1451_arena *)memory;

    arena->left += (size_t)(arena->next - arena->start);
    arena->next = arena->start;
}

void ieee1451_arena_init(struct ieee1451_arena *arena, void *buffer, size_t size)
{
    *arena = (struct ieee1451_arena){
        .memory = {take, clear}, .start = buffer, .next = buffer, .left = size};
}
