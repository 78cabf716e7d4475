/*
 * Mends libgcc's double addition. When it shifts the smaller operand by 33 bits it keeps one guard
 * bit too few, and misrounds a difference that then loses its leading bit.
 */
#ifdef ADS_WRAP_LIBGCC /* For another runtime, which is linked with --wrap. */
#define __aeabi_dadd __real___aeabi_dadd
#define ads_soft_add __wrap___aeabi_dadd
#define ads_soft_subtract __wrap___aeabi_dsub
#endif

#include "binary64.h"

#if SOFT_DOUBLE
enum { FAULTY_SHIFT = 33, GUARD_BITS = 10 };

uint64_t __aeabi_dadd(uint64_t a, uint64_t b);

/* The signs differ, and the exponents are 33 or 34 apart. */
__attribute__((noinline)) static uint64_t distant_difference(uint64_t a, uint64_t b) {
  const uint64_t large = exponent_of(a) > exponent_of(b) ? a : b;
  const uint64_t small = large == a ? b : a;
  int32_t exponent = exponent_of(large);
  if (exponent == EXPONENT_MAX) return __aeabi_dadd(a, b);

  const int32_t shift = exponent - (exponent_of(small) != 0 ? exponent_of(small) : 1);
  const uint64_t subtrahend = significand_of(small) << GUARD_BITS;
  const uint64_t sticky = (subtrahend << (64 - shift)) != 0;
  uint64_t difference = (significand_of(large) << GUARD_BITS) - ((subtrahend >> shift) | sticky);
  if (difference < IMPLICIT_BIT << GUARD_BITS) {
    difference <<= 1;
    exponent--;
  }
  const uint64_t odd = (difference >> GUARD_BITS) & 1;
  const uint64_t rounded = (difference + (1u << (GUARD_BITS - 1)) - 1 + odd) >> GUARD_BITS;
  return (large & SIGN_BIT) | pack(exponent, rounded);
}

uint64_t ads_soft_add(uint64_t a, uint64_t b) {
  if ((int32_t)((a ^ b) >> 32) >= 0) return __aeabi_dadd(a, b);
  /* A subnormal's exponent field is one below its true scale, hence the two gaps. */
  const uint32_t excess = (uint32_t)__builtin_abs(exponent_of(a) - exponent_of(b)) - FAULTY_SHIFT;
  return excess <= 1 ? distant_difference(a, b) : __aeabi_dadd(a, b);
}

uint64_t ads_soft_subtract(uint64_t a, uint64_t b) { return ads_soft_add(a, b ^ SIGN_BIT); }
#endif
