/* Arm's Versatile/PB board. It has RAM at address 0, whose first megabyte stands in for flash. */
#include "board.h"

#define BOARD_FLASH_ORIGIN 0x00000000
#define BOARD_FLASH_BYTES 0x100000
#define BOARD_RAM_ORIGIN 0x00200000
#define BOARD_RAM_BYTES 0x100000

#define COUNTER_24MHZ REGISTER(0x1000005c)
#define UART_DATA REGISTER(0x101f1000)
#define UART_FLAGS REGISTER(0x101f1018)
#define UART_DIVISOR REGISTER(0x101f1024)
#define UART_FRACTION REGISTER(0x101f1028)
#define UART_LINE REGISTER(0x101f102c)
#define UART_CONTROL REGISTER(0x101f1030)

enum { CLOCK_HZ = 24000000, BAUD = 115200, DIVISOR_64THS = 4 * CLOCK_HZ / BAUD };
enum { RECEIVE_EMPTY = 0x10, TRANSMIT_FULL = 0x20 };
enum { EIGHT_BITS_WITH_FIFO = 0x70, ENABLE_BOTH_WAYS = 0x301 };

const uint32_t board_timer_hz = CLOCK_HZ;

void board_init(void) {
  UART_DIVISOR = DIVISOR_64THS / 64;
  UART_FRACTION = DIVISOR_64THS % 64;
  UART_LINE = EIGHT_BITS_WITH_FIFO;
  UART_CONTROL = ENABLE_BOTH_WAYS;
}

uint32_t board_timer(void) { return COUNTER_24MHZ; }

uint8_t board_read(void) {
  while (UART_FLAGS & RECEIVE_EMPTY) {}
  return (uint8_t)UART_DATA;
}

void board_write(uint8_t byte) {
  while (UART_FLAGS & TRANSMIT_FULL) {}
  UART_DATA = byte;
}
