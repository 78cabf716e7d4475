export const RAD_PER_DEG: f64 = Math.PI / 180;
export const SECOND_US: i64 = 1_000_000;

export function square(x: f64): f64 {
  return x * x;
}

export function seconds(interval_us: i64): f64 {
  return <f64>interval_us * 1e-6;
}

/** For values that a range check has bounded: the conversion traps on NaN and overflow. */
export function microseconds(interval_s: f64): i64 {
  return <i64>nearest(interval_s * 1e6);
}

/** False for NaN and infinity, without arithmetic. */
export function finite(x: f64): bool {
  return abs(x) <= f64.MAX_VALUE;
}

/** By its bits, as a comparison is dear without a floating-point unit. */
export function isFiniteAndNotNegative(x: f64): bool {
  return reinterpret<u64>(x) < reinterpret<u64>(Infinity) || x == 0;
}

/** What remains of a first-order Markov state after a time. `expm1` needs no table; `exp` does. */
export function markovDecay(interval_s: f64, tau_s: f64): f64 {
  return 1 + Math.expm1(-interval_s / tau_s);
}

/** The natural logarithm of a positive number. `log1p` needs no table; `log` does. */
export function ln(x: f64): f64 {
  const bits = reinterpret<u64>(x);
  const mantissa = reinterpret<f64>((bits & 0x000f_ffff_ffff_ffff) | 0x3ff0_0000_0000_0000);
  return Math.log1p(mantissa - 1) + Math.LN2 * <f64>(<i32>(bits >> 52) - 1023);
}

/** Above the χ² value that is passed once in 30,000 times, for up to 36 degrees of freedom. */
export function chiSquareGate(freedom: i32): f64 {
  return <f64>freedom + 6.2 * sqrt(<f64>freedom) + 10.5;
}

export function hasBit(bits: i32, index: i32): bool {
  return ((bits >> index) & 1) != 0;
}
