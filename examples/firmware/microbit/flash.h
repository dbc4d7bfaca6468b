/* The pages of flash that nrf51.ld sets aside. The processor stalls while one is changed. */
#ifndef MICROBIT_FLASH_H
#define MICROBIT_FLASH_H

#include <stddef.h>
#include <stdint.h>

#define FLASH_PAGES 8U
#define FLASH_PAGE_WORDS 256U

uint32_t flash_read(size_t page, size_t index);

/* Sets every bit. */
void flash_erase(size_t page);

/* Can only clear bits. */
void flash_write(size_t page, size_t index, uint32_t word);

#endif
