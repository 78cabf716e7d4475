/* Arm's MPS2 board, as AN386 (Cortex-M4) or AN500 (Cortex-M7). */
#include "board.h"

#define BOARD_FLASH_ORIGIN 0x00000000
#define BOARD_FLASH_BYTES 0x400000
#define BOARD_RAM_ORIGIN 0x20000000
#define BOARD_RAM_BYTES 0x400000

#define TIMER_CONTROL REGISTER(0x40000000)
#define TIMER_VALUE REGISTER(0x40000004)
#define TIMER_RELOAD REGISTER(0x40000008)
#define UART_DATA REGISTER(0x40004000)
#define UART_STATE REGISTER(0x40004004)
#define UART_CONTROL REGISTER(0x40004008)
#define UART_DIVISOR REGISTER(0x40004010)

enum { CLOCK_HZ = 25000000, BAUD = 115200 };
enum { TIMER_ENABLE = 1, TRANSMIT = 1, RECEIVE = 2 };

const uint32_t board_timer_hz = CLOCK_HZ;

void board_init(void) {
  TIMER_RELOAD = UINT32_MAX;
  TIMER_CONTROL = TIMER_ENABLE;
  UART_DIVISOR = CLOCK_HZ / BAUD;
  UART_CONTROL = TRANSMIT | RECEIVE;
  (void)UART_DATA; /* QEMU delivers nothing until the first read. */
}

uint32_t board_timer(void) { return ~TIMER_VALUE; }

uint8_t board_read(void) {
  while (!(UART_STATE & RECEIVE)) {}
  return (uint8_t)UART_DATA;
}

void board_write(uint8_t byte) {
  while (UART_STATE & TRANSMIT) {}
  UART_DATA = byte;
}
