/* A module as C. It is compiled with this file, so that the page's address is a constant. */
#include <setjmp.h>

#include "engine.h"
#include "module.h"
#include "page.h"

#include MODULE_AS_C

static const char *const TRAP_REASONS[] = {
    [WASM_RT_TRAP_OOB] = "the module trapped: a memory access is out of bounds or misaligned",
    [WASM_RT_TRAP_INT_OVERFLOW] = "the module trapped: integer overflow",
    [WASM_RT_TRAP_DIV_BY_ZERO] = "the module trapped: integer division by zero",
    [WASM_RT_TRAP_INVALID_CONVERSION] = "the module trapped: NaN converted to an integer",
    [WASM_RT_TRAP_UNREACHABLE] = "the module trapped: unreachable code",
};

static AROUND_MODULE(w2c_, ) module;
static jmp_buf on_trap;
static const char *trap_reason;

static void wasm_rt_trap(wasm_rt_trap_t trap) {
  trap_reason = TRAP_REASONS[trap];
  longjmp(on_trap, 1);
}

static void wasm_rt_use_page(wasm_rt_memory_t *memory) {
  memset(page, 0, sizeof page);
  *memory = (wasm_rt_memory_t){.data = page, .pages = 1, .size = sizeof page};
}

const char *ENGINE(start)(void) {
  if (setjmp(on_trap)) return trap_reason;
  AROUND_MODULE(wasm2c_, _instantiate)(&module);
  return NULL;
}

uint8_t *ENGINE(inbox)(void) { return &page[AROUND_MODULE(w2c_, _inbox)(&module)]; }

const uint8_t *ENGINE(outbox)(void) { return &page[AROUND_MODULE(w2c_, _outbox)(&module)]; }

const char *ENGINE(tick)(uint32_t inbox_bytes, uint32_t *outbox_bytes) {
  if (setjmp(on_trap)) return trap_reason;
  *outbox_bytes = AROUND_MODULE(w2c_, _tick)(&module, inbox_bytes);
  return NULL;
}
