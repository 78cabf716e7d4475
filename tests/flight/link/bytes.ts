/** The CRC a bit at a time, as the CCSDS shift register computes it. */
export function bitwiseCrc(bytes: u8[]): i32 {
  let register = 0xffff;
  for (let bit = 0; bit < 8 * bytes.length; bit++) {
    const feedback = (register >> 15) ^ (((<i32>bytes[bit >> 3]) >> (7 - (bit & 7))) & 1);
    register = ((register << 1) & 0xffff) ^ (feedback * 0x1021);
  }
  return register;
}

export function bytesAt(address: usize, length: i32): u8[] {
  const bytes = new Array<u8>(length);
  memory.copy(bytes.dataStart, address, length);
  return bytes;
}

export function place(address: usize, bytes: u8[]): usize {
  memory.copy(address, bytes.dataStart, bytes.length);
  return address;
}

export function hex(bytes: u8[]): string {
  return bytes.map<string>((byte: u8) => byte.toString(16).padStart(2, "0")).join("");
}

/** Spaces are ignored. */
export function fromHex(text: string): u8[] {
  const digits = text.replaceAll(" ", "");
  const bytes = new Array<u8>(digits.length / 2);
  for (let i = 0; i < bytes.length; i++)
    bytes[i] = <u8>parseInt(digits.slice(2 * i, 2 * i + 2), 16);
  return bytes;
}

/** The given bytes, followed by their CRC. */
export function sealed(bytes: u8[]): u8[] {
  const crc = bitwiseCrc(bytes);
  return bytes.concat([<u8>(crc >> 8), <u8>crc]);
}
