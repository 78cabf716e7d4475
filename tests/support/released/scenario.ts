/** Every scenario key, with the values that it takes. */
import { z } from "zod";
import { type Fact, UNBOUNDED } from "./facts.js";

type JsonSchema = z.core.JSONSchema.JSONSchema;

export function scenarioFacts(schema: z.ZodType): Iterable<Fact> {
  return factsOf(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }), "scenario");
}

function* factsOf(schema: JsonSchema, path: string): Iterable<Fact> {
  const { type, properties = {}, required = [], prefixItems, items } = schema;
  yield path;
  for (const option of schema.anyOf ?? schema.oneOf ?? []) {
    // Faults are told apart by their kind, and commands by their name.
    const { kind, name } = (option.properties ?? {}) as Record<string, JsonSchema | undefined>;
    const tag = kind?.const ?? name?.const;
    yield* factsOf(option, tag === undefined ? path : `${path}(${tag})`);
  }
  for (const [key, child] of Object.entries(properties)) {
    if (!required.includes(key)) yield `${path}.${key} may be left out`;
    yield* factsOf(child as JsonSchema, `${path}.${key}`);
  }

  const values = schema.enum ?? (schema.const === undefined ? [] : [schema.const]);
  for (const value of values) yield `${path} takes ${JSON.stringify(value)}`;
  if (values.length > 0) return;
  if (type === "number" || type === "integer") {
    const min = schema.minimum ?? Number(schema.exclusiveMinimum ?? -UNBOUNDED);
    const max = schema.maximum ?? Number(schema.exclusiveMaximum ?? UNBOUNDED);
    yield [`${path} takes`, [min, max]];
    if (type === "number") yield `${path} takes fractions`;
  } else if (type === "array") {
    const length = prefixItems?.length;
    yield [
      `${path} has a length of`,
      [schema.minItems ?? length ?? 0, schema.maxItems ?? length ?? UNBOUNDED],
    ];
    for (const item of prefixItems ?? [items ?? {}])
      yield* factsOf(item as JsonSchema, `${path}[]`);
  } else if (type) {
    yield `${path} takes any ${type}`;
  }
}
