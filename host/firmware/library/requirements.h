/* Refuses a compiler or a flag with which the modules would not compute what WebAssembly does. */
#ifndef __GNUC__
#error "igps-ads needs gcc or clang"
#endif

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__ || __SIZEOF_INT__ != 4 || __SIZEOF_DOUBLE__ != 8
#error "igps-ads needs a little-endian processor, with 32-bit int and 64-bit double"
#endif

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || defined(__ASSOCIATIVE_MATH__) || \
    defined(__RECIPROCAL_MATH__) || defined(__NO_SIGNED_ZEROS__)
#error "igps-ads needs IEEE 754 arithmetic: compile it without -Ofast, -ffast-math or a part of that"
#endif

/* 16 concerns only _Float16. With SSE but no SSE2, clang states 0 and keeps doubles in the x87. */
#if (__FLT_EVAL_METHOD__ != 0 && __FLT_EVAL_METHOD__ != 16) || \
    ((defined(__i386__) || defined(__x86_64__)) && !defined(__SSE2_MATH__))
#error "igps-ads cannot compute in the x87's wider registers: compile it with -msse2 -mfpmath=sse"
#endif

_Static_assert(sizeof 1.0 == 8, "igps-ads cannot be compiled with -fsingle-precision-constant");

/* clang has no macro for the parts of -ffast-math, so they are switched off instead. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Wignored-pragmas"
#pragma float_control(precise, on)
#endif
