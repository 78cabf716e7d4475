import { describe, expect, it } from "vitest";
import { conjugate, toDcm } from "../../../host/common/quaternion.js";
import { add, cross, dot, norm, transform, type Vec3 } from "../../../host/common/vector.js";
import { parseScenario, withOverrides } from "../../../host/formats/scenario/scenario.js";
import type { ScenarioInput } from "../../../host/formats/scenario/schema.js";
import { Heavens } from "../../../host/world/celestial.js";
import { KeplerOrbit } from "../../../host/world/kepler-orbit.js";
import { CircularOrbit, type Orbit } from "../../../host/world/orbit.js";
import { pointingOf } from "../../../host/world/pointing.js";
import { Spacecraft } from "../../../host/world/spacecraft.js";
import { expectNear } from "../../support/near.js";

const DEG = Math.PI / 180;
const DEEP_SPACE: Orbit = {
  motionAt: () => ({ position_I_m: [1e13, 0, 0], velocity_I_m_s: [0, 1, 0] }),
};

function startOf(start_utc: string): number {
  return parseScenario({ start_utc }).start_gps_time_s ?? NaN;
}

function spacecraftOf(input: ScenarioInput, orbit?: Orbit): Spacecraft {
  const scenario = parseScenario(input);
  const heavens = new Heavens(scenario.start_gps_time_s ?? 1e9);
  const pointing = pointingOf(scenario, heavens);
  return new Spacecraft(scenario, orbit ?? new CircularOrbit(scenario), pointing);
}

function fly(spacecraft: Spacecraft, until_s: number): void {
  for (let t = spacecraft.body.state.time_s + 0.5; t <= until_s; t += 0.5) spacecraft.advance(t);
}

describe("a start as a date", () => {
  it.each([
    // GPS week 1930 began on 1 January 2017, 17 s before UTC's leap second.
    ["2017-01-01", 1930 * 604_800 + 18],
    ["2016-12-31T23:59:59Z", 1930 * 604_800 + 16],
    ["2017-01-01 09:30:00.5+09:30", 1930 * 604_800 + 18.5],
  ])("reads %s", (text, time_s) => expect(startOf(text)).toBe(time_s));

  it.each(["2027-02-30", "03/04/2027", "1979-01-01", "2027-01-01T25:00"])("refuses %s", (text) => {
    expect(() => startOf(text)).toThrow(/start_utc: must be a date/);
  });

  it("overrides a start in seconds, but cannot stand beside one", () => {
    const scenario = parseScenario({ start_gps_time_s: 5 });
    expect(withOverrides(scenario, ["start_utc=2017-01-01"]).start_gps_time_s).toBe(1_167_264_018);
    expect(() => parseScenario({ ...scenario, start_utc: "2017-01-01" })).toThrow(/only one/);
  });
});

describe("an eccentric orbit", () => {
  it("has the elements that it was given, and obeys Newton", () => {
    const elements = { altitude_km: 1200, eccentricity: 0.1, inclination_deg: 90, perigee_deg: 30 };
    const orbit = new KeplerOrbit(
      parseScenario({ orbit: { ...elements, latitude_argument_deg: 90 } }),
    );
    const semiLatus_m = 7_578_137 * 0.99;
    expectNear(orbit.motionAt(0).position_I_m, [0, 0, semiLatus_m / 1.05], 1e-3);
    const [before, now, after] = [1999.9, 2000, 2000.1].map((time_s) => orbit.motionAt(time_s));
    const pull = -3.986005e14 / norm(now.position_I_m) ** 3;
    for (const axis of [0, 1, 2]) {
      const speed_m_s = (after.position_I_m[axis] - before.position_I_m[axis]) / 0.2;
      const gain_m_s2 = (after.velocity_I_m_s[axis] - before.velocity_I_m_s[axis]) / 0.2;
      expect(speed_m_s).toBeCloseTo(now.velocity_I_m_s[axis], 3);
      expect(gain_m_s2).toBeCloseTo(pull * now.position_I_m[axis], 5);
    }
  });

  it("is refused if it meets the atmosphere", () => {
    expect(() => parseScenario({ orbit: { eccentricity: 0.1 } })).toThrow(/from 64 to 1495 km/);
  });
});

describe("sun pointing", () => {
  it.each<[string, Vec3]>([
    ["with wheels", [1, 2, -0.5]],
    ["about +z", [0, 0, 1]],
  ])("finds the Sun of a June solstice %s", (_, sun_axis) => {
    const spacecraft = spacecraftOf({
      start_utc: "2027-06-21T12:00:00",
      spacecraft: { pointing: "sun", sun_axis, wheels: {} },
    });
    fly(spacecraft, 300);
    const [x, y, z] = transform(toDcm(conjugate(spacecraft.body.state.q_BI)), sun_axis);
    // At noon in Greenwich the Sun is over the tropic, and the equation of time is −1.8 minutes.
    expectNear([Math.atan2(z, Math.hypot(x, y)) / DEG, Math.atan2(y, x) / DEG], [23.44, 0.45], 0.1);
  });
});

describe("wheels", () => {
  const slewing = (wheels: object): Spacecraft =>
    spacecraftOf(
      {
        spacecraft: { pointing: "inertial", wheels: { unload_s: 0, ...wheels } },
        truth: { torque_noise: 0 },
        manoeuvres: [{ at_s: 5, duration_s: 100, turn_deg: [60, 0, 0] }],
      },
      DEEP_SPACE,
    );

  it("fly a slew, and keep the whole angular momentum", () => {
    const spacecraft = slewing({ bias_n_m_s: [0, 0.2, 0], max_torque_n_m: 0.05 });
    const inI = (v_B: Vec3): Vec3 => transform(toDcm(conjugate(spacecraft.body.state.q_BI)), v_B);
    const momentum_I = (): Vec3 => {
      const [x, y, z] = spacecraft.body.state.omega_BI_B;
      return inI(
        add([4.5 * x, 5.5 * y, 1.8 * z], spacecraft.wheels?.momentum_B_n_m_s ?? [0, 0, 0]),
      );
    };
    const [start_I, y_I, x_I] = [momentum_I(), inI([0, 1, 0]), inI([1, 0, 0])];
    for (const until_s of [55, 200]) {
      fly(spacecraft, until_s);
      expectNear(momentum_I(), start_I, 1e-8);
    }
    expect(dot(cross(y_I, inI([0, 1, 0])), x_I)).toBeCloseTo(Math.sin(60 * DEG), 4);
  });

  it("give no more than their torque and momentum", () => {
    const spacecraft = slewing({ max_torque_n_m: 1e-3, max_momentum_n_m_s: 0.02 });
    fly(spacecraft, 15);
    expect(spacecraft.wheels?.momentum_B_n_m_s[0]).toBeCloseTo(-0.01, 5);
    fly(spacecraft, 50);
    expect(spacecraft.wheels?.momentum_B_n_m_s[0]).toBeCloseTo(-0.02, 12);
  });
});
