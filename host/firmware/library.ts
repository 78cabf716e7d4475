/** Writes the modules as portable C, for a firmware of the user's own. */
import { readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../common/errors.js";
import { OutputFolder } from "../formats/output-folder.js";
import { parseScenario } from "../formats/scenario/scenario.js";
import type { ScenarioInput } from "../formats/scenario/schema.js";
import { requireAcceptable } from "../harness/flight.js";
import { flightModulePath, MODULE_NAMES, type ModuleName } from "../link/processor.js";
import { C_HEADER_NAME, cHeader } from "./c-header.js";
import { compileAll, GCC } from "./compiler.js";
import { moduleSources, type Sources, systemSources } from "./library-sources.js";
import { type Target, type TargetName, targetNamed } from "./targets.js";
import { requireNewlib, requireTools, runTool, withWorkplace, type Workplace } from "./tools.js";

export interface LibraryOptions {
  out: string;
  /** Also compiles it for this processor, into an archive. */
  target?: TargetName;
  signal?: AbortSignal;
}

export interface LibrarySummary {
  modules: ModuleName[];
  target: TargetName | null;
  /** The archive's. A program that links it needs the same. */
  cpu_flags: string[] | null;
  files: { header: string; sources: string[]; archive: string | null };
}

const AR = "arm-none-eabi-ar";
const ARCHIVE_NAME = "libigps_ads.a";

/** The scenario becomes the parameter table. A missing tool is an InputError. */
export async function firmwareLibrary(
  input: ScenarioInput,
  options: LibraryOptions,
): Promise<LibrarySummary> {
  const { out, signal } = options;
  const scenario = parseScenario(input);
  const target = options.target === undefined ? null : targetNamed(options.target);
  if (target?.engine === "wasm3") {
    throw new InputError(
      "--library holds no interpreter; for this processor, use --target cortex-m7",
    );
  }
  requireTools("wasm2c", ...(target ? ([GCC, AR] as const) : []));
  await requireAcceptable(scenario);

  const folder = OutputFolder.create(out);
  const write = (name: string, data: string | Uint8Array): string => {
    folder.writeFile(name, data);
    return join(out, name);
  };
  try {
    const files = await withWorkplace(signal, async (place) => {
      const binaries = new Map<ModuleName, Uint8Array>();
      for (const name of MODULE_NAMES) binaries.set(name, await readFile(flightModulePath(name)));
      const sources = new Map([
        ...(await moduleSources(binaries, place)),
        ...systemSources(scenario),
      ]);
      return {
        header: write(C_HEADER_NAME, cHeader()),
        sources: [...sources].map(([name, text]) => write(name, text)),
        archive: target && write(ARCHIVE_NAME, await archive(sources, target, place)),
      };
    });
    // An earlier run's would hold another scenario.
    folder.supersede(ARCHIVE_NAME);
    folder.commit();
    const cpu_flags = target && [...target.cpuFlags];
    return { modules: [...MODULE_NAMES], target: options.target ?? null, cpu_flags, files };
  } finally {
    folder.abandon();
  }
}

async function archive(sources: Sources, target: Target, place: Workplace): Promise<Buffer> {
  await requireNewlib(place);
  await writeFile(join(place.cwd, C_HEADER_NAME), cHeader());
  for (const [name, text] of sources) await writeFile(join(place.cwd, name), text);
  const names = [...sources.keys()];
  const files = await compileAll(names, target.cpuFlags, [], place);
  // A link map or a linker script knows the members by these names.
  const members = names.map((name) => name.replace(/c$/, "o"));
  for (const [index, { object }] of files.entries()) {
    await rename(join(place.cwd, object), join(place.cwd, members[index]));
  }
  await runTool(AR, ["rcsD", ARCHIVE_NAME, ...members], place);
  return readFile(join(place.cwd, ARCHIVE_NAME));
}
