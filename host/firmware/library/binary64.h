/* The fields of an IEEE 754 double, and our routines for an ARM processor that has no hardware for it. */
#ifndef BINARY64_H
#define BINARY64_H

#include <stdint.h>

#if !defined(__arm__) || (defined(__ARM_FP) && (__ARM_FP & 8))
#define SOFT_DOUBLE 0
#else
#define SOFT_DOUBLE 1

#define FRACTION_BITS 52
#define IMPLICIT_BIT (UINT64_C(1) << FRACTION_BITS)
#define SIGN_BIT (UINT64_C(1) << 63)
#define EXPONENT_BIAS 1023
#define EXPONENT_MAX 0x7ff

typedef union {
  double value;
  uint64_t bits;
} Binary64;

/* The sums take doubles as integers, as the run-time ABI does on every target. */
uint64_t ads_soft_add(uint64_t a, uint64_t b);
uint64_t ads_soft_subtract(uint64_t a, uint64_t b);
double ads_soft_sqrt(double x);

static inline uint64_t bits_of(double value) { return (Binary64){.value = value}.bits; }
static inline double value_of(uint64_t bits) { return (Binary64){.bits = bits}.value; }

static inline int32_t exponent_of(uint64_t bits) {
  return (int32_t)((uint32_t)(bits >> 32) << 1 >> 21);
}

/* With the implicit bit, where there is one. */
static inline uint64_t significand_of(uint64_t bits) {
  return (bits & (IMPLICIT_BIT - 1)) | (exponent_of(bits) != 0 ? IMPLICIT_BIT : 0);
}

/* The implicit bit adds the last 1 to the exponent, so a carry from rounding lands there too. */
static inline uint64_t pack(int32_t exponent, uint64_t significand) {
  return ((uint64_t)(exponent - 1) << FRACTION_BITS) + significand;
}

#endif
#endif
