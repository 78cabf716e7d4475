/** What became of each fault and manoeuvre that the scenario injected. */
import type { Fault } from "../formats/scenario/faults.js";
import { endOf_s, type Manoeuvre } from "../formats/scenario/manoeuvres.js";
import type { Scenario } from "../formats/scenario/schema.js";
import type { Body } from "../link/packets.js";
import { concerns, needsNaming, SIGNS } from "./fault-signs.js";
import type { EventId } from "./observation.js";

export interface FaultOutcome {
  /** Its place in the scenario, such as `faults[2]`. */
  key: string;
  kind: keyof typeof SIGNS;
  at_s: number;
  /** Null if it never ends. */
  until_s: number | null;
  /** `tolerated`: it was not named, and need not be. */
  status: "named" | "missed" | "tolerated";
  named_by: EventId | null;
  /** From `at_s`. */
  named_after_s: number | null;
  /** From `until_s` to the sensor's readmission, or to the module's end of the manoeuvre. */
  cleared_after_s: number | null;
}

export type Injected = Pick<Scenario, "faults" | "manoeuvres"> &
  Partial<Pick<Scenario, "spacecraft">>;

interface Watch {
  outcome: FaultOutcome;
  concerns: (event: Body<"Event">) => boolean;
}

/** Evidence takes a few epochs to add up, so a fault may be named this long after its end. */
const GRACE_S = 30;

export class FaultLog {
  private readonly watches: Watch[];

  constructor({ faults, manoeuvres, spacecraft }: Injected) {
    const hasWheels = spacecraft?.wheels !== undefined;
    const motions = manoeuvres.map((one, index) => watchManoeuvre(one, index, hasWheels));
    this.watches = [...faults.map(watchFault), ...motions].sort(
      (a, b) => a.outcome.at_s - b.outcome.at_s,
    );
  }

  add(elapsed_s: number, event: Body<"Event">): void {
    for (const { outcome, concerns } of this.watches) {
      if (elapsed_s < outcome.at_s || !concerns(event)) continue;
      const { named_by, cleared_by } = SIGNS[outcome.kind];
      const sinceEnd_s = elapsed_s - (outcome.until_s ?? Infinity);
      if (outcome.status !== "named") {
        if (sinceEnd_s > GRACE_S || !named_by.includes(event.id)) continue;
        outcome.status = "named";
        outcome.named_by = event.id;
        outcome.named_after_s = elapsed_s - outcome.at_s;
      } else if (event.id === cleared_by && sinceEnd_s >= 0) {
        if (!this.hasRecurred(outcome, elapsed_s, event)) outcome.cleared_after_s ??= sinceEnd_s;
      }
    }
  }

  /** Those that began within the run, in order of time. */
  result(duration_s: number): FaultOutcome[] {
    return this.watches
      .map(({ outcome }) => ({ ...outcome }))
      .filter(({ at_s }) => at_s < duration_s);
  }

  /** Once the same part has failed again, its readmission belongs to the later fault. */
  private hasRecurred(earlier: FaultOutcome, elapsed_s: number, event: Body<"Event">): boolean {
    return this.watches.some(
      ({ outcome: { kind, at_s }, concerns }) =>
        at_s >= (earlier.until_s ?? Infinity) &&
        at_s < elapsed_s &&
        SIGNS[kind].cleared_by === event.id &&
        concerns(event),
    );
  }
}

const UNNAMED = { named_by: null, named_after_s: null, cleared_after_s: null };

function watchFault(fault: Fault, index: number): Watch {
  const { kind, at_s, until_s = null } = fault;
  const status = needsNaming(fault) ? "missed" : "tolerated";
  return {
    outcome: { key: `faults[${index}]`, kind, at_s, until_s, status, ...UNNAMED },
    concerns: (event) => concerns(fault, event),
  };
}

/** The module follows a turn by wheels, and has nothing to report of it. */
function watchManoeuvre(manoeuvre: Manoeuvre, index: number, hasWheels: boolean): Watch {
  return {
    outcome: {
      key: `manoeuvres[${index}]`,
      kind: manoeuvre.turn_deg ? "turn" : "kick",
      at_s: manoeuvre.at_s,
      until_s: endOf_s(manoeuvre),
      status: hasWheels && manoeuvre.turn_deg ? "tolerated" : "missed",
      ...UNNAMED,
    },
    concerns: () => true,
  };
}
