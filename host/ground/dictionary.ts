import { join } from "node:path";
import { OutputFolder } from "../formats/output-folder.js";
import { xtceDictionary } from "./xtce/xtce.js";
import { COMMAND_PACKETS } from "../link/definitions/commands.js";
import { LIMITS } from "../link/definitions/limits.js";
import { DOWNLINK_PACKETS } from "../link/packets.js";

export interface DictionarySummary {
  file: string;
  interface_version: number;
  telemetry: string[];
  commands: string[];
}

const FILE_NAME = "igps-ads.xtce";

/** Writes the XTCE dictionary into a folder. `xtceDictionary` gives its text. */
export function dictionary({ out }: { out: string }): DictionarySummary {
  const folder = OutputFolder.create(out);
  try {
    folder.writeFile(FILE_NAME, xtceDictionary());
    folder.commit();
  } finally {
    folder.abandon();
  }
  return {
    file: join(out, FILE_NAME),
    interface_version: LIMITS.INTERFACE_VERSION,
    telemetry: Object.keys(DOWNLINK_PACKETS),
    commands: Object.keys(COMMAND_PACKETS),
  };
}
