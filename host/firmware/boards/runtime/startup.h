#ifndef STARTUP_H
#define STARTUP_H

#include <stdint.h>

/* The processor's reset code calls this once it has a stack. */
_Noreturn void start(void);

/* The program, and what it does about a processor exception. */
_Noreturn void serve(void);
_Noreturn void halt(const char *reason);

uint32_t stack_reserved_bytes(void);
/* The high-water mark since reset. */
uint32_t stack_used_bytes(void);

#endif
