/* A module as C. It is compiled with this file, so that the page's address is a constant. */
#include "requirements.h"

#include <setjmp.h>

#include "igps_ads.h"

#ifdef FOR_RECEIVER
#define PUBLIC(name) ads_receiver_##name
#define AROUND_MODULE(before, after) before##receiver##after
#define INBOX_BYTES ADS_RECEIVER_INBOX_BYTES
#define PAGE_SECTION ".bss.ads_receiver_page"
#else
#define PUBLIC(name) ads_##name
#define AROUND_MODULE(before, after) before##ads##after
#define INBOX_BYTES ADS_INBOX_BYTES
#define PAGE_SECTION ".bss.ads_page"
#endif

/* wasm2c asserts only that wabt's runtime has started, and writes helpers that no module calls. */
#undef NDEBUG
#define NDEBUG
#pragma GCC diagnostic ignored "-Wpragmas"
#pragma GCC diagnostic ignored "-Wunknown-warning-option"
#pragma GCC diagnostic ignored "-Wint-conversion"
#pragma GCC diagnostic ignored "-Wmissing-braces"
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-value"

#include "arithmetic.h"
#include "translated.c"

static const char *const TRAP_REASONS[] = {
    [WASM_RT_TRAP_OOB] = "the module trapped: a memory access is out of bounds or misaligned",
    [WASM_RT_TRAP_INT_OVERFLOW] = "the module trapped: integer overflow",
    [WASM_RT_TRAP_DIV_BY_ZERO] = "the module trapped: integer division by zero",
    [WASM_RT_TRAP_INVALID_CONVERSION] = "the module trapped: NaN converted to an integer",
    [WASM_RT_TRAP_UNREACHABLE] = "the module trapped: unreachable code",
};

static AROUND_MODULE(w2c_, ) module;
static jmp_buf on_trap;
static const char *stop_reason = "the module has not been powered on";

static void wasm_rt_trap(wasm_rt_trap_t trap) {
  stop_reason = TRAP_REASONS[trap];
  longjmp(on_trap, 1);
}

static void wasm_rt_use_page(wasm_rt_memory_t *memory) {
  memset(page, 0, sizeof page);
  *memory = (wasm_rt_memory_t){.data = page, .pages = 1, .size = sizeof page};
}

void PUBLIC(power_on)(void) {
  stop_reason = fpu_mode_is_standard() ? NULL : "the FPU flushes subnormals or does not round to nearest";
  if (stop_reason != NULL) return;
  if (setjmp(on_trap)) return;
  AROUND_MODULE(wasm2c_, _instantiate)(&module);
}

const char *PUBLIC(stop_reason)(void) { return stop_reason; }

uint8_t *PUBLIC(inbox_address)(void) { return &page[AROUND_MODULE(w2c_, _inbox)(&module)]; }

/* Apart from the setjmp, which would keep the compiler from optimising whatever it inlined there. */
__attribute__((noinline)) static int32_t run(const uint8_t *packets, uint32_t bytes) {
  uint8_t *inbox = PUBLIC(inbox_address)();
  if (bytes > 0 && packets != inbox) memmove(inbox, packets, bytes);
  return (int32_t)AROUND_MODULE(w2c_, _tick)(&module, bytes);
}

int32_t PUBLIC(tick)(const uint8_t *packets, uint32_t bytes, const uint8_t **output) {
  if (output != NULL) *output = &page[AROUND_MODULE(w2c_, _outbox)(&module)];
  if (!fpu_mode_is_standard()) return ADS_ERROR_ARITHMETIC;
  if (stop_reason != NULL) return ADS_ERROR_STOPPED;
  if (bytes > INBOX_BYTES) return ADS_ERROR_TOO_LONG;
  if (setjmp(on_trap)) return ADS_ERROR_STOPPED;
  return run(packets, bytes);
}
