/** Real receivers' data that once gave a valid and wrong attitude, or none at all. */
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { L1_WAVELENGTH_M } from "../../host/common/constants.js";
import { toEuler } from "../../host/common/quaternion.js";
import { Random } from "../../host/common/random.js";
import { openRinex, replayRinex } from "../../host/index.js";
import { DEG, flySource, FULL, mean } from "../support/flying.js";
import { lacksShared, SHARED } from "../support/needs.js";

const HEADING_DEG = 193.09;
const LENGTH_M = 0.989;
const ROOFTOP = join(SHARED, "data", "rooftop");

const filesOf = (rover) => ({
  observations: ["base", rover].map((name) => join(SHARED, "mishaps", `${name}.obs.gz`)),
  navigation: [join(ROOFTOP, "nagoya", "base.nav")],
});
const stating = (length_m) => ({ overrides: [`array.baselines_m=[[${length_m},0,0]]`] });
const range = (from, to, step) =>
  Array.from(
    { length: Math.round((to - from) / step) + 1 },
    (_, i) => +(from + i * step).toFixed(3),
  );

async function fly(files, length_m = LENGTH_M, options = {}) {
  const { scenario, source } = await openRinex(files, stating(length_m));
  return flySource(scenario, source, options);
}

/** How far each valid tick's heading is from the given one. */
function misses_deg(ticks, heading_deg) {
  return ticks
    .filter(({ valid }) => valid)
    .map(({ q_BN }) => Math.abs(((toEuler(q_BN)[2] / DEG - heading_deg + 900) % 360) - 180));
}

/** Options that add so many cycles to each satellite's phase. */
const adding = (cyclesOf) => ({
  sensors: ({ epochs }, t) => {
    for (const satellite of epochs.flatMap(({ satellites }) => satellites)) {
      if (satellite.phase_cyc[0] !== null) satellite.phase_cyc[0] += cyclesOf(satellite.prn, t);
    }
  },
});

async function codesOf(rover, length_m = LENGTH_M) {
  return (await replayRinex(filesOf(rover), stating(length_m))).diagnosis.map(({ code }) => code);
}

describe.skipIf(lacksShared())("Nagoya", () => {
  it.each(FULL ? range(0.5, 1.5, 0.02) : [0.5, 0.92, 1.02, 1.5])(
    "stated as %f m gives the right heading, and the measured length",
    async (length_m) => {
      const { pointing, diagnosis, learnt } = await replayRinex(
        filesOf("rover"),
        stating(length_m),
      );
      if (FULL) console.log(`Stated as ${length_m} m: valid ${pointing?.valid_fraction}`);
      if (pointing) {
        const miss_deg = Math.hypot(pointing.mean_deg[2] - HEADING_DEG, pointing.scatter_deg[2]);
        expect(miss_deg).toBeLessThan(0.3);
      }
      expect(length_m + learnt.length_error_mm[0].value / 1000).toBeCloseTo(LENGTH_M, 2);
      // A length that is off by less is learnt like any other, and is no cause for a warning.
      if (Math.abs(length_m - LENGTH_M) < 0.02) return;
      expect(diagnosis.map(({ message }) => message).join()).toMatch(/0\.9[89]\d? m/);
    },
  );

  it("with the bar turned is not valid until it has the new heading", async () => {
    const log = await fly(filesOf("rover-turned"));
    const noticed_s = log.all("Navigation").find(({ t }) => t > 60.5).t;
    expect(log.at(noticed_s).valid).toBe(0);
    expect(log.between(noticed_s + 10).every(({ valid }) => valid)).toBe(true);
    expect(Math.max(...misses_deg(log.between(noticed_s), HEADING_DEG + 45))).toBeLessThan(1);
  });

  it.each(FULL ? range(15, 345, 15) : [15, 90])("turned by %d° does the same", async (turn_deg) => {
    const skies = (await fly(filesOf("rover"), LENGTH_M, { cadence_s: 1 })).all("Navigation");
    const [before, after] = [0, turn_deg].map((angle_deg) => (HEADING_DEG + angle_deg) * DEG);
    const moved_N = [Math.cos(after) - Math.cos(before), Math.sin(after) - Math.sin(before)];
    const cyclesOf = (prn, t) => {
      const los_N = skies.find((sky) => sky.t >= t)?.sky.find((seen) => seen.prn === prn)?.los_N;
      if (t < 60 || !los_N) return 0;
      return (LENGTH_M * (moved_N[0] * los_N[0] + moved_N[1] * los_N[1])) / L1_WAVELENGTH_M;
    };
    const log = await fly(filesOf("rover"), LENGTH_M, adding(cyclesOf));
    const noticed_s = log.all("Navigation").find(({ t }) => t > 60.5).t;
    expect(log.at(noticed_s).valid).toBe(0);
    const misses = misses_deg(log.between(noticed_s, 295), HEADING_DEG + turn_deg);
    expect(misses.length).toBeGreaterThan(300);
    expect(Math.max(...misses)).toBeLessThan(1.5);
  });

  it("with the slave carried away is soon not valid, and says so", async () => {
    const log = await fly(filesOf("rover-walks"));
    expect(log.at(55).valid).toBe(1);
    expect(log.between(75).some(({ valid }) => valid)).toBe(false);
    expect(await codesOf("rover-walks")).not.toEqual([]);
  });

  it.each(["rover-fractions", "rover-late"])("as %s gives no fix, and says so", async (rover) => {
    expect((await fly(filesOf(rover))).ticks.some(({ valid }) => valid)).toBe(false);
    expect(await codesOf(rover)).toContain("no_fix");
  });

  it("with a random fraction on each satellite never gives a fix", async () => {
    const margins = [];
    for (let draw = 1; draw <= (FULL ? 100 : 4); draw++) {
      const random = new Random(draw, "fractions");
      const fractions = Array.from({ length: 33 }, () => random.uniform());
      const log = await fly(
        filesOf("rover"),
        LENGTH_M,
        adding((prn) => fractions[prn]),
      );
      expect(log.named("integers_fixed")).toEqual([]);
      margins.push(Math.min(...log.all("Acquisition").map(({ log10_chance }) => log10_chance)));
    }
    if (FULL) console.log(`Least chance of the fractions: 10^${Math.min(...margins)}`);
    expect(Math.min(...margins)).toBeLessThan(0);
  });
});

describe.skipIf(lacksShared())("Auburn", () => {
  it("fixes on default settings, though its antennas are quieter than they say", async () => {
    const [base, rover, nav] = ["base.obs", "rover.obs", "base.nav"].map((name) =>
      join(ROOFTOP, "auburn", `${name}.gz`),
    );
    const { ticks } = await fly({ observations: [base, rover], navigation: [nav] }, 1.9);
    const misses = misses_deg(ticks, 228.09);
    const valid = misses.length / ticks.length;
    if (FULL) console.log("Auburn", { valid, rms_deg: Math.sqrt(mean(misses.map((x) => x * x))) });
    expect(valid).toBeGreaterThanOrEqual(0.3);
    expect(Math.max(...misses)).toBeLessThan(0.3);
  });
});
