/** Decides which of a board's RAM regions holds what, or says what does not fit. */
import { InputError } from "../common/errors.js";
import { sumOf } from "../common/numbers.js";
import { fixed } from "../report/kit/format.js";
import type { MemoryMap, Region } from "./memory-map.js";

/** RAM that must be in one piece. */
export interface Block {
  /** For messages. */
  what: string;
  bytes: number;
  /** The input section that it holds. Without one it is room for wasm3's arena. */
  section?: string;
}

export interface Needs {
  flash_bytes: number;
  /** The stack and the variables. */
  variables_bytes: number;
  blocks: Block[];
  /** The rest of the arena, which may be in any number of pieces. */
  scattered_bytes: number;
}

export interface PlacedBlock extends Block {
  origin: number;
}

export interface Layout {
  flash_origin: number;
  variables_origin: number;
  /** The arena's pieces are in the order in which it uses them. */
  blocks: PlacedBlock[];
}

export interface Shortfall {
  flash_bytes: number;
  ram_bytes: number;
}

export class NoRoomError extends InputError {
  constructor(
    problems: readonly string[],
    readonly shortfall: Shortfall,
  ) {
    super(["The image does not fit the board:", ...problems].join("\n  "));
  }
}

/** A piece of the arena that is smaller would hold no page of wasm3's code. */
const LEAST_PIECE_BYTES = 8192;

export function planLayout(needs: Needs, { flash, ram }: MemoryMap): Layout {
  const problems: string[] = [];
  const shortfall: Shortfall = { flash_bytes: 0, ram_bytes: 0 };
  const lack = (kind: keyof Shortfall, bytes: number, problem: string): void => {
    shortfall[kind] += bytes;
    problems.push(problem);
  };
  if (needs.flash_bytes > flash.bytes) {
    const problem = `the code needs ${fixed(needs.flash_bytes)} bytes of flash, and BOARD_FLASH has ${fixed(flash.bytes)}`;
    lack("flash_bytes", needs.flash_bytes - flash.bytes, problem);
  }

  const free: Region[] = ram.map((region) => ({ ...region }));
  const take = (region: Region, wanted_bytes: number): number => {
    const { origin } = region;
    const bytes = Math.min(wanted_bytes, region.bytes);
    Object.assign(region, { origin: origin + bytes, bytes: region.bytes - bytes });
    return origin;
  };
  const place = (block: Block, among: readonly Region[]): PlacedBlock => {
    const roomiest = among.reduce((best, one) => (one.bytes > best.bytes ? one : best));
    const region = among.find(({ bytes }) => bytes >= block.bytes) ?? roomiest;
    if (region.bytes < block.bytes) {
      const problem = `${block.what}: ${fixed(block.bytes)} bytes of RAM in one block, but the most that is left is ${fixed(region.bytes)}, in BOARD_${region.name}`;
      lack("ram_bytes", block.bytes - region.bytes, problem);
    }
    return { ...block, origin: take(region, block.bytes) };
  };
  const variables = { what: "the stack and the variables", bytes: needs.variables_bytes };
  const variables_origin = place(variables, [free[0]]).origin;
  const blocks = needs.blocks.map((block) => place(block, free));

  const pieces: PlacedBlock[] = [];
  let left_bytes = needs.scattered_bytes;
  for (const region of free.filter(({ bytes }) => bytes >= LEAST_PIECE_BYTES)) {
    const bytes = Math.min(left_bytes, region.bytes);
    if (bytes > 0) pieces.push({ what: "wasm3's code", bytes, origin: take(region, bytes) });
    left_bytes -= bytes;
  }
  if (left_bytes > 0) {
    const problem = `wasm3's code: ${fixed(needs.scattered_bytes)} bytes of RAM in any regions, but only ${fixed(sumOf(pieces.map(({ bytes }) => bytes)))} are left`;
    lack("ram_bytes", left_bytes, problem);
  }

  if (shortfall.ram_bytes > 0) {
    problems.push(
      "A board file gives more RAM as BOARD_RAM2_ORIGIN and BOARD_RAM2_BYTES, up to RAM8.",
    );
  }
  if (problems.length > 0) throw new NoRoomError(problems, shortfall);
  // Small allocations come to the whole block last, so they leave it for the modules' pages.
  return { flash_origin: flash.origin, variables_origin, blocks: [...pieces, ...blocks] };
}
