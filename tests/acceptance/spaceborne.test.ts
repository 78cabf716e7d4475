import { join } from "node:path";
import { expect, test } from "vitest";
import { gpsTimeOf_s } from "../../host/common/gps-time.js";
import { norm, subtract, type Vec3 } from "../../host/common/vector.js";
import { Ephemerides } from "../../host/formats/orbits/ephemerides.js";
import { EphemerisFeed } from "../../host/formats/orbits/orbit-feed.js";
import { ObservationFile } from "../../host/formats/rinex/observations.js";
import { readText } from "../../host/formats/text.js";
import { epochPackets } from "../../host/receivers/receiver-feed.js";
import { FULL, mean } from "../support/flying.js";
import { lacksShared, SHARED } from "../support/needs.js";
import { orbitPacket, Receiver } from "../support/receiver-bench.js";

const GRACE = join(SHARED, "data", "spaceborne");
const NO_SENSORS = { gyro: [], epochs: [], torque_B_n_m: null, commands: [] };

/** JPL's positions, a minute apart, by GPS time in seconds. */
async function preciseOrbit(): Promise<Map<number, Vec3>> {
  const text = await readText(join(GRACE, "GRAA_07_080.sp3.gz"));
  const numbersOf = (line: string): number[] => line.trim().split(/\s+/).map(Number);
  return new Map(
    [...text.matchAll(/^\* (.*)\r?\nPL09(.*)/gm)].map(([, date, position]) => {
      const [x, y, z] = numbersOf(position).map((km) => 1000 * km);
      return [gpsTimeOf_s(numbersOf(date)) + numbersOf(date)[5], [x, y, z]];
    }),
  );
}

test.skipIf(lacksShared())("GRACE-A's day is within 5 m RMS of JPL's orbit", async () => {
  const precise = await preciseOrbit();
  const feed = new EphemerisFeed(await Ephemerides.read([join(GRACE, "brdc0800.07n.gz")]));
  const file = await ObservationFile.open(join(GRACE, "graa0800.07o.gz"), ["G"]);
  const misses_m: number[] = [];
  const statuses: Record<string, number> = {};
  let receiver: Receiver | undefined;
  for (let epoch = await file.next(); epoch; epoch = await file.next()) {
    const { tag_us, satellites } = epoch;
    receiver ??= new Receiver(tag_us - 1e6);
    receiver.idleUntil(tag_us - 1e6);
    receiver.tick(...feed.takeUntil(tag_us).map(orbitPacket));
    const antennas = [{ antenna: 0, tag_us, satellites }];
    const sent = receiver.tick(...epochPackets({ ...NO_SENSORS, antennas }))!;
    statuses[sent.status] = (statuses[sent.status] ?? 0) + 1;
    const true_E_m = precise.get(tag_us / 1e6);
    if (!true_E_m || sent.status === "unknown") continue;
    misses_m.push(norm(subtract(sent.position_E_m as Vec3, true_E_m)));
  }
  await file.lines.close();
  const rms_m = Math.sqrt(mean(misses_m.map((miss_m) => miss_m ** 2)));
  if (FULL) console.log("GRACE-A", misses_m.length, rms_m, Math.max(...misses_m), statuses);
  // The file has no Doppler, so the velocity, and with it the orbit, needs a second epoch.
  expect(statuses).toEqual({ unknown: 1, fixed: 8639 });
  expect(new Set(receiver!.raised("range_excluded"))).toEqual(new Set([12]));
  expect(misses_m.length).toBeGreaterThan(1430);
  expect(rms_m).toBeLessThan(5);
});
