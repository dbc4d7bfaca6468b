/* From reset to main(). No interrupt is ever taken, so the vector table ends at the hard fault. */
#include <stdint.h>

/* From nrf51.ld. */
extern uint32_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_top[];

int main(void);
void reset(void);

static void halt(void)
{
    for (;;) {
        __asm__ volatile("wfi");
    }
}

void reset(void)
{
    const uint32_t *from = data_image;

    __asm__ volatile("cpsid i");
    for (uint32_t *to = data_start; to != data_end; to++) {
        *to = *from++;
    }
    for (uint32_t *to = bss_start; to != bss_end; to++) {
        *to = 0;
    }
    main();
    halt();
}

static const struct {
    uint32_t *stack;
    void (*reset)(void);
    void (*nmi)(void);
    void (*hard_fault)(void);
} vectors __attribute__((section(".vectors"), used)) = {stack_top, reset, halt, halt};
