import { join } from "node:path";
import { C_HEADER_NAME, cHeader } from "./c-header.js";
import { buildImage, type Contents, type ImageOptions } from "./image.js";
import type { Footprint } from "./linker.js";
import type { TargetName } from "./targets.js";
import { OutputFolder } from "../formats/output-folder.js";

export interface FirmwareOptions extends ImageOptions {
  out: string;
}

export interface FirmwareSummary extends Contents, Footprint {
  target: TargetName;
  files: { elf: string; bin: string; header: string };
}

/** Builds an image and writes it with the C header. A missing tool is an InputError. */
export async function firmware(options: FirmwareOptions): Promise<FirmwareSummary> {
  const { target, out } = options;
  const folder = OutputFolder.create(out);
  const write = (name: string, data: string | Uint8Array): string => {
    folder.writeFile(name, data);
    return join(out, name);
  };
  try {
    const { elf, bin, footprint, ...contents } = await buildImage(options);
    const files = {
      elf: write(`ads-${target}.elf`, elf),
      bin: write(`ads-${target}.bin`, bin),
      header: write(C_HEADER_NAME, cHeader()),
    };
    folder.commit();
    return { target, ...contents, ...footprint, files };
  } finally {
    folder.abandon();
  }
}
