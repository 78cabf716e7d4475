/** Reads from a binary what Binaryen does not keep: the locals that each function really declares. */

const HEADER_BYTES = 8;
const CODE_SECTION = 10;

/** How many locals each function body declares, parameters apart. The module must be valid. */
export function declaredLocals(bytes: Uint8Array): number[] {
  let at = HEADER_BYTES;
  const leb128 = (): number => {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = bytes[at++];
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
  };
  const readBody = (): number => {
    const end = leb128() + at;
    let locals = 0;
    for (let groups = leb128(); groups > 0; groups--) {
      locals += leb128();
      at++; // their type
    }
    at = end;
    return locals;
  };
  while (at < bytes.length) {
    const section = bytes[at++];
    const end = leb128() + at;
    if (section === CODE_SECTION) return Array.from({ length: leb128() }, readBody);
    at = end;
  }
  return [];
}
