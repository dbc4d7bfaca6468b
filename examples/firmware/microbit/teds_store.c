#include "teds_store.h"

#include "flash.h"

#define FORMAT 0x5401U /* "T", and the version of the layout below */
#define LARGEST_TEDS 256U
#define NO_PAGE FLASH_PAGES

/*
 * The words of a page. An erase that is cut short only sets bits, so it cannot raise the
 * generation and leave its complement matching.
 */
enum {
    WORD_SEAL,
    WORD_GENERATION,
    WORD_COMPLEMENT,
    WORD_SIZE,
    WORD_BYTES
};

static const struct ieee1451_stim_teds *table;
static uint8_t staged[LARGEST_TEDS];

/* It names the TEDS, so that firmware with another table does not serve the wrong one. */
static uint32_t seal(size_t teds)
{
    return FORMAT << 16 | (uint32_t)table[teds].address << 8 | table[teds].channel;
}

/* The first of a pair; the other is page ^ 1. */
static size_t first_page(size_t teds)
{
    size_t page = 0;

    for (size_t i = 0; i < teds; i++) {
        page += table[i].capacity > 0 ? 2 : 0;
    }
    return page;
}

/* Counts from 1, and flash wears out long before it wraps. 0 if the page does not hold the TEDS. */
static uint32_t generation(size_t page, size_t teds)
{
    uint32_t number = flash_read(page, WORD_GENERATION);
    bool whole = flash_read(page, WORD_SEAL) == seal(teds) &&
                 flash_read(page, WORD_COMPLEMENT) == ~number &&
                 flash_read(page, WORD_SIZE) <= table[teds].capacity;

    return whole ? number : 0;
}

static size_t page_in_use(size_t teds)
{
    if (table[teds].capacity == 0) {
        return NO_PAGE;
    }
    size_t page = first_page(teds);

    if (generation(page + 1, teds) > generation(page, teds)) {
        page++;
    }
    return generation(page, teds) > 0 ? page : NO_PAGE;
}

static size_t stored_size(void *context, size_t teds)
{
    size_t page = page_in_use(teds);

    (void)context;
    return page == NO_PAGE ? 0 : flash_read(page, WORD_SIZE);
}

static uint8_t stored_byte(void *context, size_t teds, size_t offset)
{
    (void)context;
    return (uint8_t)(flash_read(page_in_use(teds), WORD_BYTES + offset / 4) >> (offset % 4 * 8));
}

static bool stage(void *context, size_t teds, size_t offset, uint8_t byte)
{
    (void)context;
    (void)teds;
    staged[offset] = byte;
    return true;
}

static uint32_t staged_word(size_t index)
{
    const uint8_t *bytes = &staged[index * 4];

    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* False if the flash is worn out. */
static bool program(size_t page, size_t index, uint32_t word)
{
    flash_write(page, index, word);
    return flash_read(page, index) == word;
}

static bool commit(void *context, size_t teds, size_t size)
{
    size_t old = page_in_use(teds);
    size_t page = old == NO_PAGE ? first_page(teds) : old ^ 1U;
    uint32_t number = old == NO_PAGE ? 1 : generation(old, teds) + 1;

    (void)context;
    flash_erase(page);
    for (size_t i = 0; i * 4 < size; i++) {
        if (!program(page, WORD_BYTES + i, staged_word(i))) {
            return false;
        }
    }
    return program(page, WORD_SIZE, (uint32_t)size) && program(page, WORD_GENERATION, number) &&
           program(page, WORD_COMPLEMENT, ~number) && program(page, WORD_SEAL, seal(teds));
}

const struct ieee1451_stim_storage *teds_store_open(const struct ieee1451_stim_config *config)
{
    static const struct ieee1451_stim_storage storage = {stored_size, stored_byte, stage, commit};

    table = config->teds;
    for (size_t i = 0; i < config->teds_count; i++) {
        if (table[i].capacity > LARGEST_TEDS) {
            return NULL;
        }
    }
    return first_page(config->teds_count) <= FLASH_PAGES ? &storage : NULL;
}
