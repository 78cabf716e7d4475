/** A summary in words, for the terminal and the top of the report alike. */
import type { Pointing } from "../../scoring/pointing.js";
import { SETTLING_S, type Summary } from "../../scoring/summary.js";
import type { Headline } from "../kit/blocks.js";
import { degrees, fixed, percent, plural, seconds, significant } from "../kit/format.js";
import { receiverWarnings } from "./receivers-section.js";

const SETTLED = `after ${SETTLING_S} s`;
/** A valid attitude has a sigma like this only about a lone baseline. */
const UNSEEN_SIGMA_DEG = 10;

/** Only the figures that this run has. */
export function headlinesOf(summary: Summary): Headline[] {
  if (summary.pointing && summary.rss_deg === undefined) {
    return [...pointing(summary.pointing), firstFix(summary), resets(summary)];
  }
  const items = [
    accuracy,
    prediction,
    firstFix,
    validity,
    consistency,
    misleading,
    finalAttitude,
    resets,
  ];
  return items.map((item) => item(summary)).filter((item) => item !== null);
}

/** The diagnosis, with each finding's code after it. */
export function diagnosisOf({ diagnosis }: Summary): string[] {
  return diagnosis.map(({ code, message }) => `${message} [${code}]`);
}

/** What else the reader must know before believing the figures. */
export function warningsOf(summary: Summary): string[] {
  const warnings: string[] = [];
  if (summary.first_fix_s !== null && summary.duration_s <= SETTLING_S) {
    warnings.push(`The run ended within the ${SETTLING_S} s that the filter is given to settle.`);
  }
  if (summary.wrong_fixes) {
    warnings.push(
      `The module accepted ${plural(summary.wrong_fixes, "wrong fix", "wrong fixes")}.`,
    );
  }
  if ((summary.drift_run_passes ?? 0) > 1) {
    warnings.push(
      `The drift run is shorter than the flight, and was started ${summary.drift_run_passes} times.`,
    );
  }
  const missed = summary.faults.filter(({ status }) => status === "missed");
  if (missed.length > 0) {
    const list = missed.map(({ kind, at_s }) => `${kind} at ${seconds(at_s)}`).join("; ");
    warnings.push(`The module did not name ${plural(missed.length, "injected fault")}: ${list}.`);
  }
  const receivers = summary.rinex ?? summary.raw;
  return receivers ? [...warnings, ...receiverWarnings(receivers)] : warnings;
}

/** Stands in for the scores on a roof with no truth. */
function pointing({ mean_deg, scatter_deg, sigma_deg, valid_fraction }: Pointing): Headline[] {
  const angles = ["Roll", "Pitch", "Heading"].map((label, axis) => {
    const sigma = `the module's 1σ is ${degrees(sigma_deg[axis])}`;
    if (sigma_deg[axis] > UNSEEN_SIGMA_DEG) {
      return { label, value: "unseen", note: `the array cannot measure it; ${sigma}` };
    }
    const note = `mean of the valid ticks; scatter ${degrees(scatter_deg[axis])}; ${sigma}`;
    return { label, value: `${fixed(mean_deg[axis], 2)}°`, note };
  });
  const valid = { label: "Valid", value: percent(valid_fraction), note: "of all ticks" };
  return [...angles.reverse(), valid];
}

function accuracy({ rss_deg, rms_deg, rss_since_fix_deg }: Summary): Headline | null {
  const label = "Attitude error";
  if (typeof rss_deg === "number" && rms_deg) {
    const [roll, pitch, yaw] = rms_deg.map(degrees);
    const note = `RMS ${SETTLED}: roll ${roll}, pitch ${pitch}, yaw ${yaw}`;
    return { label, value: degrees(rss_deg), note };
  }
  if (typeof rss_since_fix_deg !== "number") return null;
  return { label, value: degrees(rss_since_fix_deg), note: "RMS since the first fix" };
}

function prediction({ predicted_rss_deg, final, rss_deg }: Summary): Headline | null {
  const label = "Predicted error";
  if (predicted_rss_deg !== null) {
    const unseen = final?.valid && Math.max(...final.sigma_deg) > UNSEEN_SIGMA_DEG;
    const note = [
      "from the module's own sigmas",
      unseen ? ", mostly of the turn that the array cannot measure" : "",
      rss_deg === undefined ? "; there is no truth to check them by" : "",
    ].join("");
    return { label, value: degrees(predicted_rss_deg), note };
  }
  if (!final) return null;
  return {
    label,
    value: degrees(Math.hypot(...final.sigma_deg)),
    note: "from the module's last sigmas",
  };
}

function firstFix({ first_fix_s, epochs_received }: Summary): Headline {
  return {
    label: "First fix",
    value: first_fix_s === null ? "none" : seconds(first_fix_s),
    note: `from a cold start; ${plural(epochs_received, "GPS epoch")} in the run`,
  };
}

function validity(summary: Summary): Headline | null {
  const { valid_fraction, worst_valid_error_deg: worst_deg, misleading_s } = summary;
  if (valid_fraction === null) return null;
  const worst =
    typeof worst_deg === "number"
      ? `; worst valid error of the whole run ${degrees(worst_deg)}`
      : "";
  const note = `of ticks ${SETTLED}${worst}${misleading_s === 0 ? "; never misleading" : ""}`;
  return { label: "Valid", value: percent(valid_fraction), note };
}

function consistency({ within_3_sigma_fraction: inside, nees_attitude }: Summary): Headline | null {
  if (typeof inside !== "number" || typeof nees_attitude !== "number") return null;
  const note = `of valid errors; NEES ${significant(nees_attitude)}, where 3 is consistent`;
  return { label: "Inside 3σ", value: percent(inside), note };
}

function misleading({ misleading_s, longest_misleading_s = 0 }: Summary): Headline | null {
  if (!misleading_s) return null;
  const note = `valid while over 1° and 6σ off; ${seconds(longest_misleading_s)} at a stretch`;
  return { label: "Misleading", value: seconds(misleading_s), note };
}

/** Stands in for the scores where there are none. */
function finalAttitude({ final, nees_attitude }: Summary): Headline | null {
  if (!final || typeof nees_attitude === "number") return null;
  const [roll, pitch, yaw] = final.euler_deg.map((angle_deg) => `${fixed(angle_deg, 2)}°`);
  const note = `roll ${roll}, pitch ${pitch}${final.valid ? "" : "; not valid"}`;
  return { label: "Final yaw", value: yaw, note };
}

function resets({ resets, wrong_fixes }: Summary): Headline {
  const wrong =
    wrong_fixes === undefined ? "" : `; ${plural(wrong_fixes, "wrong fix", "wrong fixes")}`;
  return { label: "Resets", value: fixed(resets), note: `times the estimate was replaced${wrong}` };
}
