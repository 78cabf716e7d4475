/** The C library's files, by name. Each includes none of ours but the one header. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Scenario } from "../formats/scenario/schema.js";
import type { ModuleName } from "../link/processor.js";
import { C_HEADER_NAME } from "./c-header.js";
import { cScenario } from "./c-scenario.js";
import { LIBRARY } from "./paths.js";
import type { Workplace } from "./tools.js";
import { translateModule } from "./wasm2c.js";

export type Binaries = ReadonlyMap<ModuleName, Uint8Array>;
export type Sources = Map<string, string>;

const NOTICE = "/* Written by igps-ads firmware --library; do not edit. */\n";
/** The name by which module.c includes wasm2c's output. */
const TRANSLATED = "translated.c";

/** The modules and their arithmetic, which is all that an image needs. */
export async function moduleSources(binaries: Binaries, place: Workplace): Promise<Sources> {
  const sources: Sources = new Map();
  for (const [name, binary] of binaries) {
    const text = joined(["module.c"], await translateModule(name, binary, place));
    if (name === "ads") sources.set("igps_ads_attitude.c", text);
    else sources.set("igps_ads_receiver.c", `#define FOR_RECEIVER\n${text}`);
  }
  return sources.set("igps_ads_soft_double.c", joined(["soft-add.c", "soft-sqrt.c"]));
}

/** What configures the modules and joins them. */
export function systemSources(scenario: Scenario): Sources {
  return new Map([
    ["igps_ads_parameters.c", joined(["parameters.c"])],
    ["igps_ads_scenario.c", cScenario(scenario)],
    ["igps_ads_system.c", joined(["system.c"])],
  ]);
}

/** Files of host/firmware/library as one, with each that they include put where it is first named. */
function joined(names: readonly string[], translated: string = ""): string {
  const seen = new Set<string>();
  const expand = (name: string): string => {
    if (seen.has(name)) return "";
    seen.add(name);
    const text = name === TRANSLATED ? translated : readFileSync(join(LIBRARY, name), "utf8");
    return text.replace(/^#include "(.+)"\n/gm, (line: string, included: string) =>
      included === C_HEADER_NAME ? line : expand(included),
    );
  };
  return NOTICE + names.map(expand).join("\n");
}
