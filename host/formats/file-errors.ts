import { getSystemErrorMap } from "node:util";
import { InputError } from "../common/errors.js";
import { otherCaseOf } from "./paths.js";

export function lineError(file: string, line: number, cause: string): InputError {
  return new InputError(`${file}, line ${line}: ${cause}`);
}

/** Blames the path for a failure of the operating system or of gzip. Other errors pass through. */
export function fileError(path: string, action: "read" | "write", error: unknown): unknown {
  const { code, errno } = error as NodeJS.ErrnoException;
  if (errno === undefined) return error;
  const cause = plainCause(code) ?? getSystemErrorMap().get(errno)?.[1] ?? code;
  const twin = code === "ENOENT" ? otherCaseOf(path) : undefined;
  const hint = twin ? `; there is ${quoted(twin)}, but the case of a name matters` : "";
  return new InputError(`${path}: cannot ${action}: ${cause}${hint}`, { cause: error });
}

/** Where the system's own words would puzzle a user. */
function plainCause(code: string | undefined): string | undefined {
  if (code?.startsWith("Z_")) return "its gzip data is damaged or cut short";
  return code === "EISDIR" ? "it is a directory, not a file" : undefined;
}

/** Text from a file, made short and safe to print on a terminal. */
export function quoted(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return `"${shown.replace(/\p{Cc}/gu, "�")}"`;
}
