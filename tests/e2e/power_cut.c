/* Cuts the power at every step of the micro:bit's TEDS store, on a model of its flash. */
#include "examples/firmware/microbit/flash.h"
#include "examples/firmware/microbit/teds_store.h"

#include <setjmp.h>
#include <stdio.h>
#include <string.h>

static uint32_t flash[FLASH_PAGES][FLASH_PAGE_WORDS];
static jmp_buf power_lost;
static int steps_left;
static uint32_t spared; /* the bits that the interrupted step does not reach */
static const struct ieee1451_stim_storage *storage;

uint32_t flash_read(size_t page, size_t index)
{
    return flash[page][index];
}

/* The seal is spared, which is the worst case. */
void flash_erase(size_t page)
{
    bool cut = steps_left-- == 0;

    for (size_t i = cut ? 1 : 0; i < FLASH_PAGE_WORDS; i++) {
        flash[page][i] |= cut ? ~spared : UINT32_MAX;
    }
    if (cut) {
        longjmp(power_lost, 1);
    }
}

void flash_write(size_t page, size_t index, uint32_t word)
{
    if (steps_left-- == 0) {
        flash[page][index] &= word | spared;
        longjmp(power_lost, 1);
    }
    flash[page][index] &= word;
}

/* Version 0 is that nothing was written. */
static size_t size_of(unsigned version)
{
    return version == 0 ? 0 : 21 + (size_t)version;
}

static uint8_t byte_of(unsigned version, size_t offset)
{
    return (uint8_t)(offset + (size_t)version * 32);
}

/* False if the power failed. */
static bool store(size_t teds, unsigned version, int steps)
{
    steps_left = steps;
    for (size_t i = 0; i < size_of(version); i++) {
        storage->stage(NULL, teds, i, byte_of(version, i));
    }
    if (setjmp(power_lost) != 0) {
        return false;
    }
    storage->commit(NULL, teds, size_of(version));
    return true;
}

static bool holds(size_t teds, unsigned version)
{
    bool same = storage->size(NULL, teds) == size_of(version);

    for (size_t i = 0; same && i < size_of(version); i++) {
        same = storage->read(NULL, teds, i) == byte_of(version, i);
    }
    return same;
}

/* The number of cuts that were survived, or -1. */
static int cut_everywhere(unsigned old)
{
    for (int steps = 0;; steps++) {
        memset(flash, 0xFF, sizeof flash);
        store(0, 7, -1);
        for (unsigned version = 1; version <= old; version++) {
            store(2, version, -1);
        }
        if (store(2, old + 1, steps)) {
            return holds(2, old + 1) ? steps : -1;
        }
        bool whole = holds(2, old) || holds(2, old + 1);

        if (!whole || !store(2, 6, -1) || !holds(2, 6) || !holds(0, 7) || !holds(1, 0)) {
            return -1;
        }
    }
}

int main(void)
{
    static const struct ieee1451_stim_teds table[] = {
        {.address = 96, .capacity = 256}, {.address = 32}, {.address = 64, .capacity = 256}};
    static const struct ieee1451_stim_config config = {.teds = table, .teds_count = 3};
    static const uint32_t patterns[] = {0, UINT32_MAX, 0x0000FFFF, 0x55555555, 0xFFFFFFF7};
    int total = 0;

    storage = teds_store_open(&config);
    for (size_t i = 0; i < sizeof patterns / sizeof patterns[0]; i++) {
        spared = patterns[i];
        for (unsigned old = 0; old < 4; old++) {
            int cuts = cut_everywhere(old);

            if (cuts < 0) {
                printf("lost version %u, with pattern %zu\n", old, i);
                return 1;
            }
            total += cuts;
        }
    }
    printf("%d\n", total);
    return 0;
}
