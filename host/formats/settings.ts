/** Small JSON documents that are checked against a schema, with a scenario's wording for mistakes. */
import type { z } from "zod";
import { InputError } from "../common/errors.js";
import { readJson } from "./json.js";
import { explainIssues } from "./scenario/messages.js";

/** `origin` is what an error message calls the input. */
export function parseSettings<Schema extends z.ZodObject>(
  schema: Schema,
  input: unknown,
  origin: string,
): z.output<Schema> {
  const parsed = schema.safeParse(input, { reportInput: true });
  if (parsed.success) return parsed.data;
  const lines = explainIssues(parsed.error.issues, [], schema).map(({ key, cause }) =>
    [origin, key, cause].filter((part) => part !== "").join(": "),
  );
  throw new InputError(lines.join("\n"));
}

export async function readSettings<Schema extends z.ZodObject>(
  schema: Schema,
  file: string,
): Promise<z.output<Schema>> {
  return parseSettings(schema, await readJson(file), file);
}
