/* A correctly rounded square root from integer multiplies. newlib's finds one bit at a time. */
#include <math.h>

#include "binary64.h"

#if SOFT_DOUBLE
static inline uint32_t high_product(uint32_t a, uint32_t b) { return ((uint64_t)a * b) >> 32; }

/* 1/√x in Q31, for x in [1, 4) in Q30. Newton's steps take a line's 9% to the format's limit. */
static uint32_t reciprocal_root(uint32_t x) {
  uint32_t root = (uint32_t)(1.066 * 0x1p31) - high_product(x, (uint32_t)(0.152 * 0x1p33));
  for (int step = 0; step < 4; step++) {
    const uint32_t near_one_q28 = high_product(x, high_product(root, root));
    root = ((uint64_t)root * ((3u << 28) - near_one_q28)) >> 29;
  }
  return root;
}

/* The integer nearest to √(m · 2^52), for m in [2^52, 2^54). */
static uint64_t nearest_root(uint64_t m) {
  const uint32_t x = (uint32_t)(m >> 22);
  const uint32_t reciprocal = reciprocal_root(x);
  const uint32_t coarse = ((uint64_t)x * reciprocal) >> 31; /* √(m · 2^8) */
  const int64_t residual = (int64_t)((m << 8) - (uint64_t)coarse * coarse);
  uint64_t root = ((uint64_t)coarse << 22) + (uint64_t)(((residual >> 8) * reciprocal) >> 32);

  /* A few units off at most, so the exact remainder fits 64 bits. Nearest is −root < it ≤ root. */
  int64_t remainder = (int64_t)((m << FRACTION_BITS) - root * root);
  for (; remainder > (int64_t)root; root++) remainder -= (int64_t)(2 * root + 1);
  for (; remainder <= -(int64_t)root; root--) remainder += (int64_t)(2 * root - 1);
  return root;
}

double ads_soft_sqrt(double x) {
  const uint64_t bits = bits_of(x);
  if ((bits & ~SIGN_BIT) == 0) return x;
  if (bits & SIGN_BIT) return NAN;
  int32_t exponent = exponent_of(bits);
  if (exponent == EXPONENT_MAX) return x;

  uint64_t significand = significand_of(bits);
  if (exponent == 0) {
    for (exponent = 1; significand < IMPLICIT_BIT; exponent--) significand <<= 1;
  }
  const int32_t doubled = exponent + EXPONENT_BIAS;
  if (doubled & 1) significand <<= 1;
  return value_of(pack(doubled >> 1, nearest_root(significand)));
}
#endif
