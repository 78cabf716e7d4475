/** The processors that the budget knows by name. */
import { InputError } from "../common/errors.js";
import { quoted } from "../formats/file-errors.js";
import {
  PROCESSOR_NAMES,
  type ProcessorInput,
  type ProcessorName,
  type Profile,
  PROFILE_SCHEMA,
} from "../formats/scenario/processor-profile.js";
import { parseSettings, readSettings } from "../formats/settings.js";
import FITS from "./fits.json" with { type: "json" };

/** Assumptions, typical of each class of part. An emulator can measure none of them. */
type Hardware = Pick<Profile, "clock_mhz" | "active_mw" | "cycles_per_instruction">;

const CORTEX_M7: Hardware = { clock_mhz: 216, active_mw: 330, cycles_per_instruction: 1.2 };
const CORTEX_M4: Hardware = { clock_mhz: 80, active_mw: 30, cycles_per_instruction: 1.3 };
/** The thesis's clock and power. */
const ARM7: Hardware = { clock_mhz: 18, active_mw: 15, cycles_per_instruction: 1.5 };

function fitted(name: keyof typeof FITS, hardware: Hardware): Profile {
  const { instructions_per, rms_error_percent, worst_error_percent } = FITS[name];
  const basis = `Fitted to counts in QEMU; a tick is off by ${rms_error_percent}% RMS, and by ${worst_error_percent}% at worst.`;
  return { name, basis, ...hardware, idle_mw: 0, instructions_per };
}

export const PROFILES: Readonly<Record<ProcessorName, Profile>> = {
  arm7100: {
    name: "arm7100",
    basis: "The thesis's model: 32 cycles an operation, and nothing for any other work.",
    ...ARM7,
    idle_mw: 0,
    instructions_per: { flops: 1 },
    cycles_per_instruction: 32,
  },
  "cortex-m7": fitted("cortex-m7", CORTEX_M7),
  "cortex-m4": fitted("cortex-m4", CORTEX_M4),
  arm7: fitted("arm7", ARM7),
  "cortex-m7-wasm3": fitted("cortex-m7-wasm3", CORTEX_M7),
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
