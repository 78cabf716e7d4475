/** Ground commands as a scenario spells them. Keys and ranges come from the packet definitions. */
import { z } from "zod";
import { COMMAND_PACKETS } from "../../link/definitions/commands.js";
import type { Body, Command } from "../../link/packets.js";
import { type Field, type Fields, type Group, type Scalar, WIRE_BYTES } from "../../link/schema.js";
import { between, TIME_S, whole } from "./fields.js";

type Name = Command["name"];
/** A flag may also be written as true or false. */
type Written<Values> = {
  [Key in keyof Values]: Values[Key] extends number ? number | boolean : Values[Key];
};

export type TimedCommand = { [N in Name]: { at_s: number; name: N } & Body<N> }[Name];
type TimedCommandInput = { [N in Name]: { at_s: number; name: N } & Written<Body<N>> }[Name];

function scalarSchema({ type, range }: Scalar): z.ZodType {
  const values = 2 ** (8 * WIRE_BYTES[type]);
  const [min, max] =
    range ?? (type.startsWith("u") ? [0, values - 1] : [-values / 2, values / 2 - 1]);
  if (type.startsWith("f")) return between(min, max);
  const isFlag = min === 0 && max === 1;
  return isFlag ? z.literal([true, false, 1, 0]).transform(Number) : whole(min, max);
}

function fieldSchema(field: Field | Group): z.ZodType {
  switch (field.kind) {
    case "scalar":
      return scalarSchema(field);
    case "choice":
      return z.enum(Object.keys(field.of.labels));
    case "group":
      return z.strictObject(shapeOf(field.fields));
    case "list":
      return z
        .array(fieldSchema(field.item))
        .max(field.length)
        .transform((items) => Array.from({ length: field.length }, (_, i) => items[i] ?? 0));
  }
}

function shapeOf(fields: Fields): Record<string, z.ZodType> {
  return Object.fromEntries(
    Object.entries(fields).map(([key, field]) => [key, fieldSchema(field)]),
  );
}

const [first, ...rest] = Object.entries(COMMAND_PACKETS).map(([name, { fields }]) =>
  z.strictObject({ at_s: TIME_S, name: z.literal(name), ...shapeOf(fields) }),
);

// The shapes are built at run time, so the compiler cannot infer the types that they check.
export const COMMAND_SCHEMA = z.discriminatedUnion("name", [
  first,
  ...rest,
]) as z.ZodType as z.ZodType<TimedCommand, TimedCommandInput>;

export function toPacket({ name, ...keys }: TimedCommand): Command {
  const body = Object.fromEntries(Object.entries(keys).filter(([key]) => key !== "at_s"));
  return { name, body } as Command;
}
