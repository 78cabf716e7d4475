import asc from "assemblyscript/asc";
import { expect, it } from "vitest";
import MeasureData from "../../../host/tools/measure-data.js";

const SOURCE = `
const filled = memory.data<u8>([1, 2, 3]);
const zeros = memory.data(40000, 8);
export function sum(at: usize): u8 { return load<u8>(filled + at) + load<u8>(zeros + at); }
export function end(): usize { return __data_end; }`;

it("finds the compiler's end of the data, although the binary leaves out its zeros", async () => {
  const written = new Map<string, string | Uint8Array>();
  const { error } = await asc.main(["a.ts", "-O3", "--runtime", "stub", "-o", "a.wasm"], {
    transforms: [MeasureData],
    readFile: (name) => (name === "a.ts" ? SOURCE : null),
    writeFile: (name, contents) => void written.set(name, contents),
  });
  expect(error).toBeNull();
  const binary = written.get("a.wasm") as Uint8Array;
  expect(binary.length).toBeLessThan(1000);
  const { end } = (await WebAssembly.instantiate(binary)).instance.exports as { end(): number };
  expect(end()).toBeGreaterThan(40_000);
  expect(JSON.parse(written.get("build/ads.memory.json") as string)).toEqual({
    data_end_bytes: end(),
  });
});
