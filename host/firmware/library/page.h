/*
 * The module's memory, and the loads and stores that replace wasm2c's. Those copy byte by byte on
 * a processor that needs alignment; these are one typed access, after one test.
 */
#ifndef PAGE_H
#define PAGE_H

#include "wasm-rt.h"

#define PAGE_BYTES 0x10000u
#define INLINE static inline __attribute__((always_inline))

/* A section of its own lets a linker script put it in any RAM. Power-on clears it. */
#ifdef __ELF__
__attribute__((section(PAGE_SECTION)))
#endif
static _Alignas(8) uint8_t page[PAGE_BYTES];

/* One mask tests both bounds and alignment. */
INLINE void *page_at(uint32_t address, uint32_t bytes) {
  if (UNLIKELY(address & ~(PAGE_BYTES - bytes))) wasm_rt_trap(WASM_RT_TRAP_OOB);
  return &page[address];
}

#define LOAD(name, Stored, Value)                                       \
  INLINE Value page_##name(uint32_t address) {                          \
    typedef Stored __attribute__((may_alias)) Aliased;                  \
    return (Value)(*(const Aliased *)page_at(address, sizeof(Stored))); \
  }

#define STORE(name, Stored, Value)                                \
  INLINE void page_##name(uint32_t address, Value value) {        \
    typedef Stored __attribute__((may_alias)) Aliased;            \
    *(Aliased *)page_at(address, sizeof(Stored)) = (Stored)value; \
  }

LOAD(f32_load, float, float)
LOAD(f64_load, double, double)
LOAD(i32_load, uint32_t, uint32_t)
LOAD(i32_load8_s, int8_t, uint32_t)
LOAD(i32_load8_u, uint8_t, uint32_t)
LOAD(i32_load16_s, int16_t, uint32_t)
LOAD(i32_load16_u, uint16_t, uint32_t)
LOAD(i64_load, uint64_t, uint64_t)
LOAD(i64_load8_s, int8_t, uint64_t)
LOAD(i64_load8_u, uint8_t, uint64_t)
LOAD(i64_load16_s, int16_t, uint64_t)
LOAD(i64_load16_u, uint16_t, uint64_t)
LOAD(i64_load32_s, int32_t, uint64_t)
LOAD(i64_load32_u, uint32_t, uint64_t)

STORE(f32_store, float, float)
STORE(f64_store, double, double)
STORE(i32_store, uint32_t, uint32_t)
STORE(i32_store8, uint8_t, uint32_t)
STORE(i32_store16, uint16_t, uint32_t)
STORE(i64_store, uint64_t, uint64_t)
STORE(i64_store8, uint8_t, uint64_t)
STORE(i64_store16, uint16_t, uint64_t)
STORE(i64_store32, uint32_t, uint64_t)

#endif
