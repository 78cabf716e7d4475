/** What the ground sends during a scenario: its commands, and the announcements of manoeuvres. */
import { TICK_S } from "../../link/definitions/limits.js";
import type { Command } from "../../link/packets.js";
import { type TimedCommand, toPacket } from "./commands.js";
import { endOf_s, type Manoeuvre } from "./manoeuvres.js";
import type { Scenario } from "./schema.js";

/** The module's own limit is only a fallback, so it falls well after EndManoeuvre. */
const LIMIT_MARGIN_S = 30;

export class CommandPlan {
  /** Earliest first. */
  private readonly waiting: TimedCommand[];

  constructor({ commands, manoeuvres }: Scenario) {
    this.waiting = [...commands, ...announcements(manoeuvres)].sort((a, b) => a.at_s - b.at_s);
  }

  /** `time_s` counts from the start of the run. */
  takeUntil(time_s: number): Command[] {
    const due = this.waiting.findIndex(({ at_s }) => at_s > time_s);
    return this.waiting.splice(0, due < 0 ? this.waiting.length : due).map(toPacket);
  }
}

function* announcements(manoeuvres: readonly Manoeuvre[]): Generator<TimedCommand> {
  const announced = manoeuvres.filter((each) => each.announced).sort((a, b) => a.at_s - b.at_s);
  for (const [index, manoeuvre] of announced.entries()) {
    const limit_s = Math.ceil(manoeuvre.duration_s) + LIMIT_MARGIN_S;
    yield { at_s: manoeuvre.at_s, name: "StartManoeuvre", limit_s };
    // A tick later, because the module takes a tick's commands before its measurements.
    const over_s = endOf_s(manoeuvre) + TICK_S;
    const next_s = announced.at(index + 1)?.at_s ?? Infinity;
    if (next_s > over_s) yield { at_s: over_s, name: "EndManoeuvre" };
  }
}
