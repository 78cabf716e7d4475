/** How the attitude was found and lost, and what the searches have said since it was last valid. */
import { RAD_PER_DEG } from "../common/constants.js";
import { TICK_S } from "../link/definitions/limits.js";
import type { Body } from "../link/packets.js";
import type { EventId, Observation } from "../scoring/observation.js";

export type Wait = Body<"Acquisition">["waiting_for"];

/** A smaller reset may mend a drift; a larger one is a different attitude. */
const JUMP_RAD = 5 * RAD_PER_DEG;
/** One search may find a mirror image by chance. */
const LEAST_BEHIND = 3;
const LEAST_BEHIND_SHARE = 0.25;
const MOSTLY = 0.9;

/** Hearing from behind counts against an attitude, so under a poor sky a mirror image waits for a fit. */
function isUpsideDown(search: Body<"Acquisition">): boolean {
  if (search.waiting_for === "horizon") return true;
  return search.waiting_for === "fit" && search.satellites_behind === search.satellites;
}

export class LockLog {
  elapsed_s = 0;
  lastValid_s: number | null = null;
  firstEpoch_s: number | null = null;
  lastEpoch_s = 0;
  /** When each baseline last gave a phase. */
  readonly lastPhase_s = [-Infinity, -Infinity, -Infinity];
  hasPosition = false;
  /** Resets to a different attitude, after the first valid one. */
  jumps = 0;
  firstJump: { at_s: number; angle_rad: number } | null = null;
  mountMoved_s: number | null = null;
  /** These two hold what came since the last valid tick, and the events of that which ended it. */
  readonly events = new Set<EventId>();
  readonly waits = new Map<Wait, number>();
  private valid_s = 0;
  private searchesBehind = 0;
  /** When the last search ended in a fix; null if it did not. */
  private fixed_s: number | null = null;

  add({ elapsed_s, attitude, epochs, navigation, acquisition, events }: Observation): void {
    this.elapsed_s = elapsed_s;
    for (const { satellites } of epochs) {
      this.firstEpoch_s ??= elapsed_s;
      this.lastEpoch_s = elapsed_s;
      for (const baseline of [0, 1, 2]) {
        if (satellites.some(({ phase_cyc }) => phase_cyc[baseline] !== null))
          this.lastPhase_s[baseline] = elapsed_s;
      }
    }
    if (navigation && navigation.status !== "unknown") this.hasPosition = true;
    for (const event of events) this.addEvent(event);
    if (acquisition) {
      this.waits.set(acquisition.waiting_for, (this.waits.get(acquisition.waiting_for) ?? 0) + 1);
      this.fixed_s = acquisition.waiting_for === "nothing" ? elapsed_s : null;
      if (isUpsideDown(acquisition)) this.searchesBehind++;
    }
    if (!attitude.valid) return;
    this.lastValid_s = elapsed_s;
    this.valid_s += TICK_S;
    this.searchesBehind = 0;
    if (this.events.size > 0) this.events.clear();
    if (this.waits.size > 0) this.waits.clear();
  }

  get mostlyValid(): boolean {
    return this.valid_s > MOSTLY * this.elapsed_s;
  }

  /** Null if there was no search. A fix that then stood most of the time outweighs those before it. */
  get usualWait(): Wait | null {
    const { fixed_s, elapsed_s } = this;
    const stood =
      fixed_s !== null && elapsed_s - fixed_s > MOSTLY * (elapsed_s - (this.lastValid_s ?? 0));
    if (stood && this.waits.has("nothing")) return "nothing";
    return [...this.waits].sort((a, b) => b[1] - a[1]).at(0)?.[0] ?? null;
  }

  get satellitesBehind(): boolean {
    const searches = [...this.waits.values()].reduce((sum, count) => sum + count, 0);
    const telling = searches - (this.waits.get("satellites") ?? 0);
    return this.searchesBehind >= Math.max(LEAST_BEHIND, LEAST_BEHIND_SHARE * telling);
  }

  private addEvent({ id, value }: Body<"Event">): void {
    this.events.add(id);
    if (id === "mount_moved") this.mountMoved_s ??= this.elapsed_s;
    if (id === "filter_reset" && value > JUMP_RAD && this.lastValid_s !== null) {
      this.jumps++;
      this.firstJump ??= { at_s: this.elapsed_s, angle_rad: value };
    }
  }
}
