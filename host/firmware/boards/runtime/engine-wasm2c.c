/* The module as C. It is compiled with this file, so that the page's address is a constant. */
#include <setjmp.h>

#include "engine.h"
#include "page.h"

#include "ads.c"

static const char *const TRAP_REASONS[] = {
    [WASM_RT_TRAP_OOB] = "the module trapped: a memory access is out of bounds or misaligned",
    [WASM_RT_TRAP_INT_OVERFLOW] = "the module trapped: integer overflow",
    [WASM_RT_TRAP_DIV_BY_ZERO] = "the module trapped: integer division by zero",
    [WASM_RT_TRAP_INVALID_CONVERSION] = "the module trapped: NaN converted to an integer",
    [WASM_RT_TRAP_UNREACHABLE] = "the module trapped: unreachable code",
};

static w2c_ads module;
static jmp_buf on_trap;
static const char *trap_reason;

void wasm_rt_trap(wasm_rt_trap_t trap) {
  trap_reason = TRAP_REASONS[trap];
  longjmp(on_trap, 1);
}

void wasm_rt_use_page(wasm_rt_memory_t *memory) {
  memset(page, 0, sizeof page);
  *memory = (wasm_rt_memory_t){.data = page, .pages = 1, .size = sizeof page};
}

const char *engine_start(void) {
  if (setjmp(on_trap)) return trap_reason;
  wasm2c_ads_instantiate(&module);
  return NULL;
}

uint8_t *engine_inbox(void) { return &page[w2c_ads_inbox(&module)]; }

const uint8_t *engine_outbox(void) { return &page[w2c_ads_outbox(&module)]; }

const char *engine_tick(uint32_t inbox_bytes, uint32_t *outbox_bytes) {
  if (setjmp(on_trap)) return trap_reason;
  *outbox_bytes = w2c_ads_tick(&module, inbox_bytes);
  return NULL;
}
