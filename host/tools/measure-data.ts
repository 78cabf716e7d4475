/**
 * A compiler transform that notes where the static data ends. The binary cannot tell, because the
 * optimiser drops the segments that hold only zeros.
 */
import type binaryen from "binaryen";
import { type MemoryFacts, memoryFile } from "../link/memory-facts.js";
import { moduleNameOf } from "./module-name.js";

export default class MeasureData {
  /** The compiler lends a transform these. */
  declare baseDir: string;
  declare writeFile: (name: string, text: string, baseDir: string) => unknown;

  async afterCompile(module: binaryen.Module): Promise<void> {
    const facts: MemoryFacts = { data_end_bytes: 0 };
    for (let index = 0; index < module.getNumMemorySegments(); index++) {
      const { offset, data } = module.getMemorySegmentInfoByIndex(index);
      facts.data_end_bytes = Math.max(facts.data_end_bytes, offset + data.byteLength);
    }
    await this.writeFile(
      `build/${memoryFile(moduleNameOf(module))}`,
      `${JSON.stringify(facts)}\n`,
      this.baseDir,
    );
  }
}
