/** Big-endian payloads, read and written from their field definitions. */
import { wireBytes, type Field, type Fields, type Group, type WireType } from "./schema.js";

export interface PayloadCodec {
  read(view: DataView, at: number): unknown;
  write(view: DataView, at: number, value: unknown): void;
}

const WORD = 2 ** 32;

const SCALARS: Record<WireType, PayloadCodec> = {
  u8: { read: (v, at) => v.getUint8(at), write: (v, at, x: number) => v.setUint8(at, x) },
  i16: { read: (v, at) => v.getInt16(at), write: (v, at, x: number) => v.setInt16(at, x) },
  u16: { read: (v, at) => v.getUint16(at), write: (v, at, x: number) => v.setUint16(at, x) },
  i32: { read: (v, at) => v.getInt32(at), write: (v, at, x: number) => v.setInt32(at, x) },
  u32: { read: (v, at) => v.getUint32(at), write: (v, at, x: number) => v.setUint32(at, x) },
  f32: { read: (v, at) => v.getFloat32(at), write: (v, at, x: number) => v.setFloat32(at, x) },
  f64: { read: (v, at) => v.getFloat64(at), write: (v, at, x: number) => v.setFloat64(at, x) },
  // Times fit a double exactly, so the host needs no BigInt.
  i64: {
    read: (v, at) => v.getInt32(at) * WORD + v.getUint32(at + 4),
    write: (v, at, x: number) => {
      v.setInt32(at, Math.floor(x / WORD));
      v.setUint32(at + 4, x);
    },
  },
};

function choiceCodec(name: string, labels: string[]): PayloadCodec {
  return {
    read: (view, at) => labels[view.getUint8(at)] ?? `unknown_${view.getUint8(at)}`,
    write: (view, at, label: string) => {
      if (!labels.includes(label)) throw new RangeError(`${name} has no value "${label}"`);
      view.setUint8(at, labels.indexOf(label));
    },
  };
}

/** A list that is given short is padded with zero bytes. */
function listCodec(item: PayloadCodec, itemBytes: number, length: number): PayloadCodec {
  return {
    read: (view, at) => {
      const items: unknown[] = [];
      for (let i = 0; i < length; i++) items.push(item.read(view, at + i * itemBytes));
      return items;
    },
    write: (view, at, items: unknown[]) => {
      if (items.length > length) throw new RangeError(`${items.length} items for ${length} places`);
      for (let i = 0; i < items.length; i++) item.write(view, at + i * itemBytes, items[i]);
    },
  };
}

/** Its own array literal lets V8 keep numbers unboxed, here and in all the code that they reach. */
function numberListCodec(item: PayloadCodec, itemBytes: number, length: number): PayloadCodec {
  return {
    ...listCodec(item, itemBytes, length),
    read: (view, at) => {
      const numbers: number[] = [];
      for (let i = 0; i < length; i++) numbers.push(item.read(view, at + i * itemBytes) as number);
      return numbers;
    },
  };
}

function fieldCodec(field: Field | Group): PayloadCodec {
  switch (field.kind) {
    case "scalar":
      return SCALARS[field.type];
    case "choice":
      return choiceCodec(field.of.name, Object.keys(field.of.labels));
    case "list": {
      const codecOf = field.item.kind === "scalar" ? numberListCodec : listCodec;
      return codecOf(fieldCodec(field.item), wireBytes(field.item), field.length);
    }
    case "group":
      return payloadCodec(field.fields);
  }
}

export function payloadCodec(fields: Fields): PayloadCodec {
  let end = 0;
  const slots = Object.entries(fields).map(([name, field]) => {
    const offset = end;
    end += wireBytes(field);
    return { name, offset, codec: fieldCodec(field) };
  });
  // Copying a full template keeps decoded objects in one shape, which is several times faster.
  const template = Object.fromEntries(slots.map(({ name }): [string, unknown] => [name, null]));
  return {
    read: (view, at) => {
      const values = { ...template };
      for (const slot of slots) values[slot.name] = slot.codec.read(view, at + slot.offset);
      return values;
    },
    write: (view, at, values: Record<string, unknown>) => {
      for (const slot of slots) {
        const value = values[slot.name];
        if (value === undefined) throw new RangeError(`The field ${slot.name} is missing`);
        slot.codec.write(view, at + slot.offset, value);
      }
    },
  };
}
