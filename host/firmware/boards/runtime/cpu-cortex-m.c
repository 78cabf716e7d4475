/* Vectors and reset for ARMv7-M. */
#include "board.h"
#include "startup.h"

#define COPROCESSOR_ACCESS REGISTER(0xe000ed88)
#define FPU_FULL_ACCESS (0xfu << 20)
#define FAULT_STATUS REGISTER(0xe000ed28)
#define BUS_FAULT (0xffu << 8)
#define UNDEFINED_INSTRUCTION (1u << 16)

extern uint32_t stack_top[];

void reset(void) {
  COPROCESSOR_ACCESS |= FPU_FULL_ACCESS;
  __asm__ volatile("dsb; isb" ::: "memory");
  /* As WebAssembly computes: round to nearest, and keep subnormals. */
  __asm__ volatile("vmsr fpscr, %0" ::"r"(0));
  start();
}

static void exception(void) {
  const uint32_t status = FAULT_STATUS;
  if (status & UNDEFINED_INSTRUCTION) {
    halt("the processor took an exception: an undefined instruction. Check the target: "
         "a Cortex-M7 with a single-precision FPU, such as the STM32F746, needs cortex-m4");
  }
  if (status & BUS_FAULT) halt("the processor took an exception: a bus fault. Check the board's memory map");
  halt("the processor took an exception");
}

__attribute__((section(".vectors"), used)) static const struct {
  uint32_t *stack_pointer;
  void (*handlers[15])(void);
} vectors = {stack_top, {reset, [1 ... 14] = exception}};
