import { randomSituation } from "../../host/studies/budget/cold-starts.js";
import { flyScenario } from "./flying.js";

export function randomStart(seed, side_m) {
  return { ...randomSituation(seed), duration_s: 62, array: { side_m } };
}

/** Flies to the first fix. Null unless `wanted(satellites in view)` holds at the first epoch. */
async function coldStart(input, wanted, tamper = undefined) {
  let epochs = 0;
  let inView = 0;
  let first_s = 0;
  const log = await flyScenario(input, {
    sensors: (sensors, t) => {
      for (const epoch of sensors.epochs) {
        if (epochs++ === 0) [inView, first_s] = [epoch.satellites.length, t];
        tamper?.(epoch);
      }
    },
    until: ({ ticks }) => (epochs > 0 && !wanted(inView)) || ticks.at(-1)?.valid === 1,
  });
  if (!wanted(inView)) return null;
  const last = log.ticks.at(-1);
  return {
    locked: last.valid === 1,
    // Different integers put the attitude at least 6° away on these arrays.
    wrong: last.valid === 1 && last.error_deg > 4,
    epochs: log.all("Navigation").length,
    time_s: last.t - first_s,
    error_deg: last.error_deg,
  };
}

/** Runs starts from consecutive seeds until `count` of them have had a wanted sky. */
export async function coldStarts(count, inputOf, wanted, tamper = undefined) {
  const starts = [];
  for (let seed = 1; starts.length < count; seed++) {
    const start = await coldStart(inputOf(seed), wanted, tamper);
    if (start) starts.push({ seed, ...start });
  }
  const share = (test) => starts.filter(test).length / count;
  return {
    count,
    wrong: starts.filter((start) => start.wrong).map(({ seed }) => seed),
    inThreeEpochs: share((start) => start.locked && start.epochs <= 3),
    inOneMinute: share((start) => start.locked && start.time_s <= 60),
  };
}
