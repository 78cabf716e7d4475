/* The arithmetic that replaces wasm2c's, so that no compiler flag is needed for WebAssembly's results. */
#include <math.h>

#include "binary64.h"
#include "page.h"

/*
 * Compilers fuse a product with a sum by default, which rounds once where WebAssembly rounds twice,
 * and a pragma does not stop them all. They cannot see through an empty assembler statement.
 */
#if SOFT_DOUBLE || defined(ADS_CONTRACTION_IS_OFF)
#define OPAQUE(value) (void)0
#elif defined(__x86_64__) || defined(__i386__)
#define OPAQUE(value) __asm__("" : "+x"(value))
#elif defined(__aarch64__) || defined(__arm__)
#define OPAQUE(value) __asm__("" : "+w"(value))
#else
#define OPAQUE(value) __asm__("" : "+m"(value))
#endif

#define ROUNDED(name, result)                        \
  INLINE double rounded_##name(double a, double b) { \
    double value = result;                           \
    OPAQUE(value);                                   \
    return value;                                    \
  }

#if SOFT_DOUBLE
ROUNDED(sum, value_of(ads_soft_add(bits_of(a), bits_of(b))))
ROUNDED(difference, value_of(ads_soft_subtract(bits_of(a), bits_of(b))))
#define sqrt ads_soft_sqrt
#else
ROUNDED(sum, a + b)
ROUNDED(difference, a - b)
#endif
ROUNDED(product, a * b)
ROUNDED(quotient, a / b)

/* The FPU's mode belongs to the whole program: linking with -ffast-math is enough to change it. */
static bool fpu_mode_is_standard(void) {
  if (SOFT_DOUBLE) return true;
  volatile double least_normal = 0x1p-1022, one = 1;
  const double subnormal = rounded_product(least_normal, 0.5);
  return rounded_product(subnormal, 2) == least_normal && rounded_sum(one, 0x1p-54) == 1 &&
         rounded_sum(one, 0x3p-54) > 1;
}
