/* The nRF51822 of a micro:bit V1. There is no heap: a call of malloc() does not link. */
MEMORY
{
    FLASH (rx) : ORIGIN = 0, LENGTH = 248K
    STORE (r) : ORIGIN = 248K, LENGTH = 8K /* FLASH_PAGES of flash.h */
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 16K
}

ENTRY(reset)

SECTIONS
{
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH
    .data : ALIGN(4) { data_start = .; *(.data*) . = ALIGN(4); data_end = .; } > RAM AT > FLASH
    .bss : ALIGN(4) { bss_start = .; *(.bss*) *(COMMON) . = ALIGN(4); bss_end = .; } > RAM AT > RAM
}

data_image = LOADADDR(.data);
store_start = ORIGIN(STORE);
stack_top = ORIGIN(RAM) + LENGTH(RAM);
ASSERT(stack_top - bss_end >= 4K, "less than 4 KiB is left for the stack")
