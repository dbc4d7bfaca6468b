#include "clock.h"

#include "nrf51.h"

void clock_init(void)
{
    TIMER_BITMODE = TIMER_32_BITS;
    TIMER_PRESCALER = TIMER_1_MHZ;
    TIMER_START = 1;
}

uint32_t clock_us(void)
{
    TIMER_CAPTURE = 1;
    return TIMER_CC;
}

void clock_wait_us(uint32_t us)
{
    uint32_t start = clock_us();

    while (clock_us() - start <= us) {
    }
}
