import { type Choice, type Fields, type Scalar, wireBytes } from "./schema.js";

/** One number on the wire. */
export interface LeafField {
  /** Such as `gyros[1].innovation`. */
  path: string;
  at: number;
  bytes: number;
  field: Scalar | Choice;
}

/** Every number of a payload that begins at byte `at`, in wire order. */
export function* leafFields(fields: Fields, at: number, prefix: string = ""): Iterable<LeafField> {
  for (const [name, field] of Object.entries(fields)) {
    if (field.kind === "list") {
      const { item, length } = field;
      const bytes = wireBytes(item);
      for (let index = 0; index < length; index++) {
        const path = `${prefix}${name}[${index}]`;
        if (item.kind === "group") yield* leafFields(item.fields, at + index * bytes, `${path}.`);
        else yield { path, at: at + index * bytes, bytes, field: item };
      }
    } else {
      yield { path: prefix + name, at, bytes: wireBytes(field), field };
    }
    at += wireBytes(field);
  }
}
