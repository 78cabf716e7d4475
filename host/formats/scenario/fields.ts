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

export const TIME_S = between(0, 1e8);
