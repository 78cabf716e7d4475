/** Puts the schema's complaints into a user's words. */
import { z } from "zod";
import type { Problem } from "./checks.js";
import { SCENARIO_SCHEMA } from "./schema.js";

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Readonly<Record<string, string>> = {
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  string: "text",
  array: "a list",
  tuple: "a list",
  object: "an object with keys",
};

/** The issues must carry their input (`reportInput`). */
export function explainIssues(
  issues: readonly Issue[],
  parent: PropertyKey[] = [],
  schema: z.ZodType = SCENARIO_SCHEMA,
): Problem[] {
  return issues.flatMap((issue) => {
    const path = [...parent, ...issue.path];
    if (issue.code === "unrecognized_keys") {
      return issue.keys.map((name) => unknownKey(z.core.toDotPath([...path, name]), name, schema));
    }
    if (issue.code === "invalid_union" && issue.errors.length > 0) {
      return explainIssues(nearestBranch(issue.errors), path, schema);
    }
    return [{ key: z.core.toDotPath(path), cause: causeOf(issue) }];
  });
}

/** The form that the user most likely meant: the one with the fewest values of the wrong type. */
function nearestBranch(branches: readonly Issue[][]): Issue[] {
  const misfit = (issues: Issue[]): number =>
    issues
      .filter(
        ({ code, input }) =>
          code === "invalid_type" || (code === "invalid_value" && typeof input === "object"),
      )
      .reduce((sum, issue) => sum + (issue.path.length === 0 ? 100 : 1), 0);
  return branches.reduce((best, branch) => (misfit(branch) < misfit(best) ? branch : best));
}

function causeOf(issue: Issue): string {
  if (issue.input === undefined) return "is missing";
  switch (issue.code) {
    case "invalid_union":
      return "options" in issue && issue.options
        ? `must be one of ${issue.options.join(", ")}`
        : issue.message;
    case "invalid_type":
      return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}, not ${show(issue.input)}`;
    case "invalid_value":
      return `must be ${issue.values.map(show).join(" or ")}, not ${show(issue.input)}`;
    case "too_small":
      return beyondLimit(issue.input, `${issue.exact ? "exactly" : "at least"} ${issue.minimum}`);
    case "too_big":
      return beyondLimit(issue.input, `${issue.exact ? "exactly" : "at most"} ${issue.maximum}`);
    default:
      return issue.message;
  }
}

function beyondLimit(input: unknown, limit: string): string {
  if (input === "") return "must not be empty";
  return Array.isArray(input)
    ? `must have ${limit} entries, not ${input.length}`
    : `must be ${limit}, not ${show(input)}`;
}

function show(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object" && value !== null) return "an object";
  return typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : String(value);
}

function unknownKey(key: string, name: string, schema: z.ZodType): Problem {
  // The keys of a list's entry depend on its kind, and are not among those searched.
  const suggestion = key.includes("[")
    ? undefined
    : nearestKey(key.toLowerCase(), name.toLowerCase(), keysOf(schema));
  return { key, cause: suggestion ? `unknown key; did you mean ${suggestion}?` : "unknown key" };
}

const UNIT = /_(s|h|m|mm|km|deg)$/;

/** Catches a misspelling, a unit left off, and a right name in the wrong section. */
function nearestKey(key: string, name: string, known: string[]): string | undefined {
  const distances = known.map((candidate) =>
    Math.min(editDistance(key, candidate), editDistance(key, candidate.replace(UNIT, "")) + 1),
  );
  const least = Math.min(...distances);
  return (
    known.find((candidate) => candidate.startsWith(`${key}_`)) ??
    known.find((candidate) => `.${candidate}`.endsWith(`.${name}`)) ??
    (least <= Math.max(2, name.length / 3) ? known[distances.indexOf(least)] : undefined)
  );
}

function keysOf(schema: z.core.$ZodType): string[] {
  if (schema instanceof z.ZodPrefault) return keysOf(schema.unwrap());
  if (!(schema instanceof z.ZodObject)) return [];
  return Object.entries<z.core.$ZodType>(schema.shape).flatMap(([name, inner]) => [
    name,
    ...keysOf(inner).map((key) => `${name}.${key}`),
  ]);
}

/** Levenshtein's. */
function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (a[i] === b[j] ? 0 : 1)));
    }
    above = row;
  }
  return above[b.length];
}
