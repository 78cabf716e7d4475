/* The little that main.c needs of the STM32F405. A vendor's start-up code can take its place. */
#ifndef PART_H
#define PART_H

#include <stdint.h>

typedef volatile struct {
  uint32_t status, data, divisor, control;
} Uart;

#define USART1 ((Uart *)0x40011000) /* Sends on PA9. */
#define USART2 ((Uart *)0x40004400) /* Receives on PA3. */
#define USART3 ((Uart *)0x40004800) /* Receives on PB11. */
/* An overrun counts as a byte received, because only a read ends its interrupt. */
enum { UART_RECEIVED = 1 << 5 | 1 << 3, UART_EMPTY = 1 << 7 };

void start_uarts(uint32_t baud);
/* Up to 798,000 µs. */
void start_systick(uint32_t period_us);

/* The interrupt handlers, which main.c defines. */
void on_usart2(void);
void on_usart3(void);
void on_systick(void);

#endif
