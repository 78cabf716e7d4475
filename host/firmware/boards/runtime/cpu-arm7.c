/* Vectors and reset for ARMv4T. The program runs in supervisor mode, with interrupts off. */
#include "startup.h"

void exception(void) { halt("the processor took an exception"); }

/* Each exception mode has its own stack pointer, which starts unset. */
__asm__(
    ".pushsection .vectors, \"ax\"\n"
    ".global reset\n"
    "reset: b 1f\n"
    "  .rept 7\n"
    "  b 2f\n"
    "  .endr\n"
    "1: ldr sp, =stack_top\n"
    "  b start\n"
    "2: ldr sp, =stack_top\n"
    "  b exception\n"
    "  .ltorg\n"
    ".popsection\n");
