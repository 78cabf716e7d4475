/** Phases that the test works out itself, from receivers that treat each system differently. */
import { describe, expect, it } from "vitest";
import { Random } from "../../../host/common/random.js";
import { dot, triple, type Vec3 } from "../../../host/common/vector.js";
import { LeadingGroup } from "../../../host/diagnosis/leading-group.js";
import { PhaseClosure } from "../../../host/diagnosis/phase-closure.js";
import { PhaseFit } from "../../../host/diagnosis/phase-fit.js";
import type { ReceiverSample, SatelliteSample } from "../../../host/formats/samples.js";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";
import { baselines_m } from "../../../host/formats/scenario/values.js";
import { wavelengthOf_m } from "../../../host/scoring/offset-groups.js";
import { expectNear } from "../../support/near.js";

const SCENARIO = parseScenario({ array: { separate_clocks: true, side_m: 3 } });
const GROUPS = [
  { first: 1, count: 5, carrier: "l1", frequency_hz: 1575.42e6 },
  { first: 65, count: 5, carrier: "l1", frequency_hz: 1575.42e6 },
  { first: 129, count: 9, carrier: "b1i", frequency_hz: 1561.098e6 },
  { first: 129, count: 9, carrier: "b3i", frequency_hz: 1268.52e6 },
] as const;

function sight_B(prn: number, yaw_rad: number): Vec3 {
  const [azimuth_rad, up] = [2.4 * prn - yaw_rad, 0.2 + 0.08 * (prn % 10)];
  const level = Math.sqrt(1 - up * up);
  return [level * Math.cos(azimuth_rad), level * Math.sin(azimuth_rad), -up];
}

/** `order` is the antenna on each of the receiver's inputs. */
function epochAt(step: number, yaw_rad: number, order: number[] = [0, 1, 2]): ReceiverSample {
  const random = new Random(step, "offsets");
  const satellites = GROUPS.flatMap(({ first, count, carrier, frequency_hz }) => {
    const offsets_cyc = triple(() => 100 * random.uniform());
    return Array.from({ length: count }, (_, at): SatelliteSample => {
      const paths_m = baselines_m(SCENARIO).map((one_m) =>
        dot(one_m, sight_B(first + at, yaw_rad)),
      );
      const phase_cyc = triple(
        (input) => (paths_m[order[input]] * frequency_hz) / 299_792_458 + offsets_cyc[input],
      );
      const unranged = { pseudorange_m: null, range_rate_m_s: null, cn0_db_hz: null };
      return { prn: first + at, carrier, phase_cyc, half_cycle: 0, ...unranged };
    });
  });
  return { time_us: step * 120e6, satellites };
}

describe("with an offset for each system and carrier", () => {
  it("a small turn is measured", () => {
    const { satellites } = new LeadingGroup(true).of(epochAt(1, 0.003));
    const sighted = satellites.map((sample) => ({
      los_B: sight_B(sample.prn, 0),
      phase_m: sample.phase_cyc.map((cycles) => cycles! * wavelengthOf_m(sample)),
      wavelength_m: wavelengthOf_m(sample),
    }));
    expect(sighted).toHaveLength(9);
    expectNear(new PhaseFit(SCENARIO).correction_rad(sighted)!, [0, 0, 0.003], 2e-5);
  });

  it("only antennas that are exchanged are named", () => {
    const exchangedWith = (order: number[]): number[][] => {
      const [group, closure] = [new LeadingGroup(true), new PhaseClosure(SCENARIO)];
      for (let step = 1; step < 10; step++) closure.add(group.of(epochAt(step, 0.1 * step, order)));
      return closure.result().exchanged;
    };
    expect(exchangedWith([0, 1, 2])).toEqual([]);
    expect(exchangedWith([1, 0, 2])).toContainEqual([1, 2]);
  });
});
