/* All that wasm2c's output needs of wabt's runtime, for a module with one page and no tables. */
#ifndef WASM_RT_H
#define WASM_RT_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define wasm_rt_memcpy memcpy

typedef enum {
  WASM_RT_TRAP_OOB = 1,
  WASM_RT_TRAP_INT_OVERFLOW,
  WASM_RT_TRAP_DIV_BY_ZERO,
  WASM_RT_TRAP_INVALID_CONVERSION,
  WASM_RT_TRAP_UNREACHABLE,
} wasm_rt_trap_t;

/* Static, like the page: each module has its own. */
static _Noreturn void wasm_rt_trap(wasm_rt_trap_t trap);

typedef struct {
  uint8_t *data;
  uint32_t pages, size;
} wasm_rt_memory_t;

static void wasm_rt_use_page(wasm_rt_memory_t *memory);
#define wasm_rt_allocate_memory(memory, ...) wasm_rt_use_page(memory)
#define wasm_rt_free_memory(memory) ((void)(memory))

/* The rest only lets wasm2c's unused helpers compile. */
#define wasm_rt_register_func_type(...) 0
#define wasm_rt_externref_null_value NULL
#define wasm_rt_funcref_null_value ((wasm_rt_funcref_t){0})

enum { WASM_RT_I32, WASM_RT_I64, WASM_RT_F32, WASM_RT_F64 };
typedef const char *wasm_rt_func_type_t;
typedef void (*wasm_rt_function_ptr_t)(void);
typedef void *wasm_rt_externref_t;

typedef struct {
  void *fn;
} wasm_rt_tailcallee_t;

typedef struct {
  wasm_rt_func_type_t func_type;
  wasm_rt_function_ptr_t func;
  wasm_rt_tailcallee_t func_tailcallee;
  void *module_instance;
} wasm_rt_funcref_t;

typedef struct {
  wasm_rt_funcref_t *data;
  uint32_t size;
} wasm_rt_funcref_table_t;

typedef struct {
  wasm_rt_externref_t *data;
  uint32_t size;
} wasm_rt_externref_table_t;

#endif
