/*
 * The nRF51822's registers that these programs use. Addresses are those of QEMU's model of the
 * chip. UNVERIFIED marks values that the model ignores, or that no test brings to it.
 */
#ifndef MICROBIT_NRF51_H
#define MICROBIT_NRF51_H

#include <stdint.h>

static inline volatile uint32_t *nrf51_word(uintptr_t address)
{
    return (volatile uint32_t *)address; /* NOLINT(performance-no-int-to-ptr) */
}

#define UART_STARTRX (*nrf51_word(0x40002000))
#define UART_STARTTX (*nrf51_word(0x40002008))
#define UART_RXDRDY (*nrf51_word(0x40002108))
#define UART_TXDRDY (*nrf51_word(0x4000211C))
#define UART_INTENSET (*nrf51_word(0x40002304))
#define UART_ENABLE (*nrf51_word(0x40002500))
#define UART_PSELTXD (*nrf51_word(0x4000250C))
#define UART_TXD (*nrf51_word(0x4000251C))
#define UART_RXD (*nrf51_word(0x40002518))
#define UART_BAUDRATE (*nrf51_word(0x40002524))
#define UART_ENABLED 4U
#define UART_INTERRUPT_RXDRDY (1U << 2)
#define UART_IRQ (1U << 2)
#define UART_115200_BAUD 0x01D7E000U /* UNVERIFIED */

#define TIMER_START (*nrf51_word(0x40008000))
#define TIMER_CAPTURE (*nrf51_word(0x40008040))
#define TIMER_BITMODE (*nrf51_word(0x40008508))
#define TIMER_PRESCALER (*nrf51_word(0x40008510))
#define TIMER_CC (*nrf51_word(0x40008540))
#define TIMER_32_BITS 3U
#define TIMER_1_MHZ 4U

#define NVMC_READY (*nrf51_word(0x4001E400))
#define NVMC_CONFIG (*nrf51_word(0x4001E504))
#define NVMC_ERASEPAGE (*nrf51_word(0x4001E508))
#define NVMC_READ_ONLY 0U
#define NVMC_WRITE 1U
#define NVMC_ERASE 2U

#define GPIO_OUTSET (*nrf51_word(0x50000508))
#define GPIO_OUTCLR (*nrf51_word(0x5000050C))
#define GPIO_IN (*nrf51_word(0x50000510))
#define GPIO_PIN_CNF(pin) (nrf51_word(0x50000700)[pin]) /* UNVERIFIED */
#define GPIO_OUTPUT 0x1U                                /* UNVERIFIED */
#define GPIO_INPUT_PULLED_UP 0xCU                       /* UNVERIFIED */
#define GPIO_USB_SERIAL_TX 24U                          /* UNVERIFIED */

#define NVIC_ISER (*nrf51_word(0xE000E100))
#define NVIC_ICPR (*nrf51_word(0xE000E280))

static inline void nrf51_uart_send(uint8_t byte)
{
    UART_TXDRDY = 0;
    UART_TXD = byte;
    while (UART_TXDRDY == 0) {
    }
}

#endif
