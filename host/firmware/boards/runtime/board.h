/*
 * What a board's file supplies. It also defines BOARD_FLASH_ORIGIN, BOARD_FLASH_BYTES,
 * BOARD_RAM_ORIGIN and BOARD_RAM_BYTES, as constant expressions. That RAM holds the stack and the
 * variables. More may follow as BOARD_RAM2_ORIGIN and BOARD_RAM2_BYTES, up to RAM8; it is not
 * touched before board_init, which may have to switch it on.
 */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))

/* Sets up the clocks, the timer and the UART. Interrupts stay off. */
void board_init(void);

/* Counts up, and wraps at 2^32. A board with no timer returns 0, at 0 Hz. */
uint32_t board_timer(void);
extern const uint32_t board_timer_hz;

/* Both wait for the UART. */
uint8_t board_read(void);
void board_write(uint8_t byte);

#endif
