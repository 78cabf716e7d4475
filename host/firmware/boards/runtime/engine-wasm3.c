/* An unchanged module, in the wasm3 interpreter. Everything is allocated before the first tick. */
#include "arena.h"
#include "engine.h"
#include "module.h"
#include "wasm3.h"

#define TRY(call)                        \
  do {                                   \
    const M3Result failure = (call);     \
    if (failure != NULL) return failure; \
  } while (0)

enum { VALUE_STACK_BYTES = 8192 };

static const uint8_t MODULE[] = {
#include MODULE_AS_BYTES
};

static IM3Function tick;
static uint8_t *inbox, *outbox;

static M3Result find_box(IM3Runtime runtime, const char *name, uint8_t **box) {
  IM3Function function;
  uint32_t address, memory_bytes;
  TRY(m3_FindFunction(&function, runtime, name));
  TRY(m3_CallV(function));
  TRY(m3_GetResultsV(function, &address));
  *box = m3_GetMemory(runtime, &memory_bytes, 0) + address;
  return NULL;
}

const char *ENGINE(start)(void) {
#ifndef FOR_RECEIVER
  arena_reset(); /* The modules share the arena, and this one starts first. */
#endif
  IM3Environment environment = m3_NewEnvironment();
  IM3Runtime runtime = environment ? m3_NewRuntime(environment, VALUE_STACK_BYTES, NULL) : NULL;
  if (runtime == NULL) return m3Err_mallocFailed;

  IM3Module module;
  TRY(m3_ParseModule(environment, &module, MODULE, sizeof MODULE));
  TRY(m3_LoadModule(runtime, module));
  /* Left to itself, wasm3 would compile each function in the tick that first calls it. */
  TRY(m3_CompileModule(module));
  TRY(m3_RunStart(module));
  TRY(find_box(runtime, "inbox", &inbox));
  TRY(find_box(runtime, "outbox", &outbox));
  return m3_FindFunction(&tick, runtime, "tick");
}

uint8_t *ENGINE(inbox)(void) { return inbox; }

const uint8_t *ENGINE(outbox)(void) { return outbox; }

const char *ENGINE(tick)(uint32_t inbox_bytes, uint32_t *outbox_bytes) {
  TRY(m3_CallV(tick, inbox_bytes));
  return m3_GetResultsV(tick, outbox_bytes);
}
