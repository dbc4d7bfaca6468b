#include "flash.h"

#include "nrf51.h"

/* From nrf51.ld. */
extern volatile uint32_t store_start[FLASH_PAGES][FLASH_PAGE_WORDS];

static void wait_until_ready(void)
{
    while (NVMC_READY == 0) {
    }
}

static void change(uint32_t mode, volatile uint32_t *target, uint32_t word)
{
    NVMC_CONFIG = mode;
    wait_until_ready();
    *target = word;
    wait_until_ready();
    NVMC_CONFIG = NVMC_READ_ONLY;
    wait_until_ready();
}

uint32_t flash_read(size_t page, size_t index)
{
    return store_start[page][index];
}

void flash_erase(size_t page)
{
    change(NVMC_ERASE, &NVMC_ERASEPAGE, (uintptr_t)store_start[page]);
}

void flash_write(size_t page, size_t index, uint32_t word)
{
    change(NVMC_WRITE, &store_start[page][index], word);
}
