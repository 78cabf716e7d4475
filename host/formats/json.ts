import {
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { InputError } from "../common/errors.js";
import { lineError, quoted } from "./file-errors.js";
import { readText } from "./text.js";

/** Reads JSON as people write it: comments and trailing commas pass, a repeated key does not. */
export async function readJson(file: string): Promise<unknown> {
  return parseJson(await readText(file), file);
}

export function parseJson(text: string, file: string): unknown {
  const errorAt = (offset: number, cause: string): InputError =>
    lineError(file, text.slice(0, offset).split("\n").length, cause);

  if (text.trim() === "") throw new InputError(`${file}: the file is empty`);
  const errors: ParseError[] = [];
  try {
    const root = parseTree(text, errors, { allowTrailingComma: true });
    if (errors.length > 0) throw errorAt(errors[0].offset, describe(errors[0], text));
    if (root === undefined) throw new InputError(`${file}: the file holds no JSON value`);
    const repeated = findRepeatedKey(root);
    if (repeated) {
      throw errorAt(repeated.offset, `the key ${quoted(String(repeated.value))} is given twice`);
    }
    const garbled = findGarbledText(root);
    if (garbled) {
      throw errorAt(
        garbled.offset,
        `${quoted(String(garbled.value))} is not UTF-8; save the file as UTF-8`,
      );
    }
    return getNodeValue(root);
  } catch (error) {
    // The parser recurses, so this is its stack running out.
    if (error instanceof RangeError) throw new InputError(`${file}: nested too deeply`);
    throw error;
  }
}

function describe({ error, offset, length }: ParseError, text: string): string {
  const cause = printParseErrorCode(error)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
  if (text.slice(offset + length).trim() === "" && !cause.startsWith("end of file")) {
    return `not valid JSON: ${cause} at the end; the file may be cut short`;
  }
  return `not valid JSON: ${cause} at ${quoted(text.slice(offset, offset + length))}`;
}

function findRepeatedKey(node: Node): Node | undefined {
  const seen = new Set<unknown>();
  for (const child of node.children ?? []) {
    const key = child.type === "property" ? child.children?.[0] : undefined;
    if (key && seen.has(key.value)) return key;
    if (key) seen.add(key.value);
    const repeated = findRepeatedKey(child);
    if (repeated) return repeated;
  }
  return undefined;
}

/** A legacy code page does no harm in a comment, but it would change a name or a path. */
function findGarbledText(node: Node): Node | undefined {
  if (node.type === "string" && String(node.value).includes("\uFFFD")) return node;
  return node.children?.map(findGarbledText).find((found) => found !== undefined);
}
