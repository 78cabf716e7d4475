/** Expands a .Z file: the LZW of Unix's `compress`, in which GNSS archives keep their older years. */
import { InputError } from "../common/errors.js";

export const UNIX_COMPRESS_MAGIC = "1f9d";

const HEADER_BYTES = 3;
const WIDTH_MASK = 0x1f;
const MAY_CLEAR_BIT = 0x80;
const [FIRST_WIDTH, LAST_WIDTH] = [9, 16];
const LITERALS = 256;
const CLEAR = 256;
const TABLE_SIZE = 1 << LAST_WIDTH;
/** Codes come in groups, and a change of their width forfeits the rest of a group. */
const CODES_PER_GROUP = 8;
const BLOCK_BYTES = 65_536;

export class UnixDecompressor {
  /** Each code stands for an earlier code's bytes and one byte more. */
  private readonly stems = new Uint16Array(TABLE_SIZE);
  private readonly tails = new Uint8Array(TABLE_SIZE).map((_, code) => code);
  private readonly lengths = new Uint32Array(TABLE_SIZE).fill(1);
  private readonly output = Buffer.allocUnsafe(BLOCK_BYTES + CODES_PER_GROUP * TABLE_SIZE);
  private used: number = 0;
  private unread: Buffer = Buffer.alloc(0);
  private widest: number = 0;
  private mayClear: boolean = false;
  private width: number = FIRST_WIDTH;
  private nextCode: number = LITERALS;
  private previous: number | null = null;

  constructor(private readonly file: string) {}

  /** Takes the file's next bytes, or null at its end. Yields in blocks, since a few bytes can hold many. */
  *expand(bytes: Buffer | null): Generator<Buffer, void> {
    const input = bytes ? Buffer.concat([this.unread, bytes]) : this.unread;
    let at = 0;
    if (this.widest === 0 && input.length >= HEADER_BYTES) {
      this.takeFlags(input[HEADER_BYTES - 1]);
      at = HEADER_BYTES;
    }
    while (this.widest > 0 && input.length - at >= (bytes ? this.width : 1)) {
      const group = input.subarray(at, (at += this.width));
      this.takeGroup(group);
      if (this.used >= BLOCK_BYTES) yield this.drain();
    }
    this.unread = input.subarray(at);
    if (this.used > 0) yield this.drain();
  }

  private takeFlags(flags: number): void {
    this.widest = flags & WIDTH_MASK;
    this.mayClear = (flags & MAY_CLEAR_BIT) !== 0;
    if (this.widest < FIRST_WIDTH || this.widest > LAST_WIDTH) throw this.damage();
    this.clear();
  }

  private clear(): void {
    this.width = FIRST_WIDTH;
    this.nextCode = this.mayClear ? CLEAR + 1 : LITERALS;
    this.previous = null;
  }

  private takeGroup(group: Buffer): void {
    const { width } = this;
    for (let bit = 0; bit + width <= 8 * group.length; bit += width) {
      const at = bit >> 3;
      const window = group[at] | (group[at + 1] << 8) | ((group.at(at + 2) ?? 0) << 16);
      const code = (window >> (bit & 7)) & ((1 << width) - 1);
      if (code === CLEAR && this.mayClear) return this.clear();
      this.takeCode(code);
      if (this.nextCode === 1 << width && width < this.widest) return void this.width++;
    }
  }

  private takeCode(code: number): void {
    const { previous, nextCode, output, used } = this;
    if (code > (previous === null ? LITERALS - 1 : nextCode)) throw this.damage();
    // The writer may use a code as soon as it has made it, one step before a reader can.
    const isAhead = previous !== null && code === nextCode;
    this.spell(isAhead ? previous : code);
    if (isAhead) output[this.used++] = output[used];
    if (previous !== null && nextCode < 1 << this.widest) {
      this.stems[nextCode] = previous;
      this.tails[nextCode] = output[used];
      this.lengths[this.nextCode++] = this.lengths[previous] + 1;
    }
    this.previous = code;
  }

  private spell(code: number): void {
    const start = this.used;
    this.used += this.lengths[code];
    for (let at = this.used - 1, part = code; at >= start; at--, part = this.stems[part]) {
      this.output[at] = this.tails[part];
    }
  }

  private drain(): Buffer {
    const block = Buffer.from(this.output.subarray(0, this.used));
    this.used = 0;
    return block;
  }

  private damage(): InputError {
    return new InputError(`${this.file}: cannot read: its .Z data is damaged`);
  }
}
