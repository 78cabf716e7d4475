/* From reset to C: initialises the variables, and paints the stack so that its use shows. */
#include "startup.h"

#include <string.h>

#include "board.h"

#define PAINT 0xa5c3e187u

extern uint32_t stack_limit[], stack_top[];
extern uint8_t data_start[], data_end[], data_image[], bss_start[], bss_end[];

void start(void) {
  uint32_t *stack_pointer;
  __asm__ volatile("mov %0, sp" : "=r"(stack_pointer));
  for (volatile uint32_t *word = stack_limit; word < stack_pointer; word++) *word = PAINT;

  memcpy(data_start, data_image, (uintptr_t)data_end - (uintptr_t)data_start);
  memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
  board_init();
  serve();
}

uint32_t stack_reserved_bytes(void) { return (uintptr_t)stack_top - (uintptr_t)stack_limit; }

uint32_t stack_used_bytes(void) {
  const uint32_t *word = stack_limit;
  while (word < stack_top && *word == PAINT) word++;
  return (uintptr_t)stack_top - (uintptr_t)word;
}
