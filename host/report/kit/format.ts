/** Numbers as people read them, the same in every locale. */

/** Never drops digits before the point, and keeps trailing zeros after it. */
export function significant(value: number, digits: number = 3): string {
  if (value === 0) return "0";
  const size = Math.abs(Number(value.toPrecision(digits)));
  if (size < 1e-6 || size >= 1e15) return minus(value.toExponential(digits - 1));
  return fixed(value, Math.max(0, digits - 1 - Math.floor(Math.log10(size))));
}

export function fixed(value: number, decimals: number = 0): string {
  const [whole, ...fraction] = Math.abs(value).toFixed(decimals).split(".");
  const text = [whole.replace(/\B(?=(\d{3})+$)/g, ","), ...fraction].join(".");
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

/** Rounds down, so that 100% means all. */
export function percent(fraction: number): string {
  return fraction === 1 ? "100%" : `${fixed(Math.floor(fraction * 1000 + 1e-9) / 10, 1)}%`;
}

export function degrees(angle_deg: number): string {
  return `${significant(angle_deg)}°`;
}

export function seconds(time_s: number): string {
  return `${fixed(time_s, Number.isInteger(time_s) ? 0 : 1)} s`;
}

export function plural(count: number, noun: string, nouns: string = `${noun}s`): string {
  return `${fixed(count)} ${count === 1 ? noun : nouns}`;
}

function minus(text: string): string {
  return text.replace(/^-/, "−");
}
