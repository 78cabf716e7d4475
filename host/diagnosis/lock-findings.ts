/** Why there was no attitude, or no steady one, in words. */
import { DEG_PER_RAD } from "../common/constants.js";
import { calendarTime } from "../common/gps-time.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { baselinesInUse } from "../formats/scenario/values.js";
import { degrees, seconds } from "../report/kit/format.js";
import type { Finding } from "../scoring/findings.js";
import type { LockLog } from "./lock-log.js";
import { numbered, statedLengths } from "./wording.js";

export interface LockContext {
  scenario: Scenario;
  start_gps_time_s: number;
  /** Whether another finding names a mistake that is reason enough. */
  explained: boolean;
  /** A sentence with the lengths that the module measured, or nothing. */
  measured: string;
}

/** A flight may end during a search that would have succeeded. */
const BRIEF_LOSS_S = 5;
const UNSTEADY_JUMPS = 3;
/** So many fix intervals without phase are an outage. */
const OUTAGE_INTERVALS = 3;

export function* lockFindings(log: LockLog, context: LockContext): Generator<Finding> {
  const { lastValid_s, elapsed_s, jumps } = log;
  if (lastValid_s === null) {
    yield { code: "no_fix", message: `No attitude was ever valid. ${whyNot(log, context)}` };
  } else if (elapsed_s - lastValid_s > BRIEF_LOSS_S) {
    yield {
      code: "attitude_lost",
      message: `The attitude was lost at ${seconds(lastValid_s)} and not regained. ${whyNot(log, context)}`,
    };
  } else if (jumps >= UNSTEADY_JUMPS && !context.explained) {
    yield {
      code: "attitude_unsteady",
      message: `The attitude jumped ${jumps} times, so some of it was wrong or the motion was not followed. Check the gyros' axes, units and time tags. ${checklist(context)}`,
    };
  }
  if (!context.explained) yield* mountFindings(log, context.scenario);
}

function* mountFindings(
  { mountMoved_s, firstJump }: LockLog,
  { frame, filter }: Scenario,
): Generator<Finding> {
  const standing = frame === "rooftop" && filter.rate_walk_deg_s_rt_s === 0;
  const at_s = mountMoved_s ?? (standing ? firstJump?.at_s : undefined);
  if (at_s === undefined) return;
  const jump = firstJump
    ? ` The attitude jumped by ${degrees(firstJump.angle_rad * DEG_PER_RAD)}.`
    : "";
  yield {
    code: "mount_moved",
    message:
      `The mount was said to stand still, but by ${seconds(at_s)} it had turned or an antenna had moved.${jump} ` +
      "Secure it, or set filter.rate_walk_deg_s_rt_s if it is meant to turn.",
  };
}

function whyNot(log: LockLog, context: LockContext): string {
  const { scenario, start_gps_time_s, explained } = context;
  if (log.firstEpoch_s === null) return "The receiver gave no measurements.";
  if (!log.hasPosition) {
    return (
      "There was no position fix, which takes four satellites and an almanac that fits them. " +
      `Check the orbit data, and that the time tags are GPS time and not UTC or Unix time: they read ${calendarTime(start_gps_time_s)}.`
    );
  }
  const lastPhase_s = Math.max(...log.lastPhase_s);
  const outage_s = OUTAGE_INTERVALS * scenario.gps.interval_s;
  if (lastPhase_s < 0) return "The receiver gave no phases. Check the antennas and their cables.";
  if (log.elapsed_s - lastPhase_s > outage_s) {
    return `No phases came after ${seconds(lastPhase_s)}. Check the receiver, its view of the sky, and where its data ends.`;
  }
  if (explained) return "That probably follows from the mistake above.";
  const inUse = baselinesInUse(scenario);
  const silent = [0, 1, 2].filter(
    (at) => inUse[at] && lastPhase_s - log.lastPhase_s[at] > outage_s,
  );
  const lack =
    silent.length > 0
      ? `No phases came on ${numbered("baseline", silent)}; check the antenna and its cable. `
      : "";
  return lack + whyNoSearchSucceeded(log, context);
}

function whyNoSearchSucceeded(log: LockLog, context: LockContext): string {
  const wait = log.usualWait;
  if (wait === "satellites") {
    return "Too few satellites had phases, or they lay too near one plane. Check the view of the sky, array.mask_deg and gps.min_cn0_db_hz.";
  }
  const searching =
    log.lastValid_s === null ? !log.events.has("integers_fixed") : log.events.has("lock_lost");
  if (wait === "nothing" || (wait === null && !searching)) {
    return "The sigmas stayed above filter.valid_sigma_deg. Check that key, gps.interval_s and the sensors in use.";
  }
  const symptom =
    wait === "fit" || wait === "horizon"
      ? "No attitude fitted the phases better than chance would."
      : "The phases never singled out one attitude; more satellites or a longer run may do so.";
  return `${symptom} ${checklist(context)}`;
}

function checklist({ scenario, measured }: LockContext): string {
  const others = [
    "that no antenna moved or was exchanged with another",
    "that each receiver measures at its time tags",
    "that the phases have no fraction of a cycle that differs between satellites, as phones give",
  ];
  return `${measured}Check the stated baseline lengths (${statedLengths(scenario)}) first. Then check ${others.slice(0, -1).join(", ")}, and ${others.at(-1)}.`;
}
