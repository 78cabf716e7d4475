/** The processors that the budget knows by name. */
import { InputError } from "../common/errors.js";
import { quoted } from "../formats/file-errors.js";
import {
  PROCESSOR_NAMES,
  type ProcessorInput,
  type ProcessorName,
  type Profile,
  PROFILE_SCHEMA,
} from "../formats/processor-profile.js";
import { parseSettings, readSettings } from "../formats/settings.js";

export const PROFILES: Readonly<Record<ProcessorName, Profile>> = {
  arm7100: {
    name: "arm7100",
    basis: "The thesis's model: 32 cycles an operation, and nothing for any other work.",
    clock_mhz: 18,
    active_mw: 15,
    idle_mw: 0,
    instructions_per: { flops: 1 },
    cycles_per_instruction: 32,
  },
};

export function profileOf(processor: ProcessorInput): Profile {
  if (typeof processor !== "string") return parseSettings(PROFILE_SCHEMA, processor, "processor");
  if (Object.hasOwn(PROFILES, processor)) return PROFILES[processor];
  throw new InputError(
    `processor: ${quoted(processor)} is neither a profile's file nor one of ${PROCESSOR_NAMES.join(", ")}`,
  );
}

/** Anything with a dot or a slash in it is a file. */
export async function loadProfile(nameOrFile: string): Promise<Profile> {
  if (/[./\\]/.test(nameOrFile)) return readSettings(PROFILE_SCHEMA, nameOrFile);
  return profileOf(nameOrFile as ProcessorName);
}
