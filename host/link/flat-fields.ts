/** A payload as ground tools see it: one row of plainly named values, with no lists or groups. */
import { leafFields } from "./leaf-fields.js";
import type { Choice, Field, Fields, Scalar } from "./schema.js";

/** A long list of bytes, which nobody reads one by one. */
export interface Block {
  readonly kind: "block";
  readonly doc: string;
}

export interface FlatField {
  /** `gyros[1].innovation` becomes `gyros_1_innovation`. */
  name: string;
  /** What all the items of a list share: `gyros_innovation`. */
  family: string;
  at: number;
  bytes: number;
  field: Scalar | Choice | Block;
}

const MIN_BLOCK_BYTES = 64;

/** In wire order, for a payload that begins at byte `at`. */
export function flatFields(fields: Fields, at: number): FlatField[] {
  const flat: FlatField[] = [];
  for (const [key, whole] of Object.entries(fields)) {
    const block = blockOf(whole);
    const leaves = block ? [{ path: key, at, ...block }] : leafFields({ [key]: whole }, at);
    for (const { path, ...leaf } of leaves) {
      const name = path.replaceAll("]", "").replace(/[[.]/g, "_");
      flat.push({ name, family: path.replace(/\[\d+\]/g, "").replaceAll(".", "_"), ...leaf });
      at += leaf.bytes;
    }
  }
  return flat;
}

function blockOf(field: Field): Pick<FlatField, "bytes" | "field"> | null {
  if (field.kind !== "list" || field.item.kind !== "scalar") return null;
  if (field.item.type !== "u8" || field.length < MIN_BLOCK_BYTES) return null;
  return { bytes: field.length, field: { kind: "block", doc: field.item.doc } };
}
