/** The building blocks that the parts of the scenario's schema share. */
import { z } from "zod";

type Triple<T extends z.ZodType> = z.ZodTuple<[T, T, T], null>;

export function triple<T extends z.ZodType>(item: T): Triple<T> {
  return z.tuple([item, item, item]);
}

export function between(min: number, max: number): z.ZodNumber {
  return z.number().min(min).max(max);
}

export function whole(min: number, max: number): z.ZodInt {
  return z.int().min(min).max(max);
}

/** Of any length but zero. */
export const DIRECTION = triple(between(-1e3, 1e3)).refine(
  (parts) => Math.hypot(...parts) > 1e-6,
  "must have a direction, such as [0, 0, -1]",
);

export const TIME_S = between(0, 1e8);
