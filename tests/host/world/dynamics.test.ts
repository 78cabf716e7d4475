import { describe, expect, it } from "vitest";
import { DEG_PER_RAD, RAD_PER_DEG } from "../../../host/common/constants.js";
import { InputError } from "../../../host/common/errors.js";
import { attitudeError, fromEuler, toDcm, toEuler } from "../../../host/common/quaternion.js";
import {
  addScaled,
  diagonal,
  dot,
  type Mat3,
  norm,
  scale,
  subtract,
  transform,
  transpose,
  type Vec3,
} from "../../../host/common/vector.js";
import type { TruthSample } from "../../../host/formats/samples.js";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";
import type { ScenarioInput } from "../../../host/formats/scenario/schema.js";
import { orbitPeriod_s } from "../../../host/formats/scenario/values.js";
import type { Orbit } from "../../../host/world/orbit.js";
import { RigidBody } from "../../../host/world/rigid-body.js";
import { expectNear } from "../../support/near.js";
import { fly } from "../../support/slices.js";
import { rms } from "../../support/statistics.js";

const ORBIT_RATE_RAD_S = (2 * Math.PI) / orbitPeriod_s(parseScenario());
const TENSOR: Mat3 = [
  [4.5, 0.3, -0.2],
  [0.3, 5.5, 0.1],
  [-0.2, 0.1, 1.8],
];
const DEEP_SPACE: Orbit = {
  motionAt: () => ({ position_I_m: [1e15, 0, 0], velocity_I_m_s: [0, 1, 0] }),
};

async function drift(
  duration_s: number,
  spacecraft: ScenarioInput["spacecraft"],
  truth: ScenarioInput["truth"] = {},
): Promise<TruthSample[]> {
  const slices = await fly({
    duration_s,
    spacecraft: { ...spacecraft, control: { enabled: false } },
    gyro: { frames_per_tick: 1 },
    truth: { torque_noise: 0, ...truth },
  });
  return slices.map((slice) => slice.truth!);
}

describe("a free body", () => {
  const spin = (inertia: Mat3, omega_BI_B: Vec3): RigidBody =>
    new RigidBody(inertia, DEEP_SPACE, { time_s: 0, q_BI: [0, 0, 0, 1], omega_BI_B });

  it("keeps its angular momentum through ten minutes of tumbling at 30°/s", () => {
    const body = spin(TENSOR, [0.3, -0.3, 0.3]);
    const momentum_I = (): Vec3 =>
      transform(transpose(toDcm(body.state.q_BI)), transform(TENSOR, body.state.omega_BI_B));
    const start = momentum_I();
    for (let tick = 1; tick <= 1200; tick++) body.advance(tick / 2, [0, 0, 0]);
    expectNear(momentum_I(), start, 1e-7);
  });

  it("cones as Euler's solution for a symmetric top says, also between steps", () => {
    const body = spin(diagonal([4, 4, 2]), [0.3, 0, 0.4]);
    body.advance(0.5, [0, 0, 0]);
    const [time_s, coning_rad_s] = [0.333, -0.2];
    const [cos, sin] = [Math.cos(coning_rad_s * time_s), Math.sin(coning_rad_s * time_s)];
    expectNear(body.stateAt(time_s).omega_BI_B, [0.3 * cos, 0.3 * sin, 0.4], 1e-10);
    const turn = [(0.3 * sin) / coning_rad_s, (0.3 * (1 - cos)) / coning_rad_s, 0.4 * time_s];
    expectNear(body.turnAt(time_s), turn, 1e-10);
  });
});

describe("in orbit", () => {
  it("an aligned body stays aligned, turning about −y", async () => {
    const last = (await drift(600, {})).at(-1)!;
    expectNear(last.q_BN, [0, 0, 0, 1], 1e-10);
    expectNear(last.omega_BI_B!, [0, -ORBIT_RATE_RAD_S, 0], 1e-12);
  });

  it("pitch librates with the gravity-gradient period", async () => {
    const period_s = (2 * Math.PI) / (ORBIT_RATE_RAD_S * Math.sqrt((3 * (4.5 - 1.8)) / 5.5));
    const truth = await drift(1500, { attitude_deg: [0, 0.5, 0] });
    const crossing_s = (truth.findIndex(({ q_BN }) => toEuler(q_BN)[1] < 0) + 1) / 2;
    expect(Math.abs(crossing_s - period_s / 4)).toBeLessThan(0.6);
  });

  it("the Jacobi integral holds for a full tensor at large angles", async () => {
    const truth = await drift(1500, {
      inertia_kg_m2: TENSOR,
      attitude_deg: [40, -70, 120],
      rate_deg_s: [0.1, 0, -0.1],
    });
    const square = (v: Vec3): number => dot(v, transform(TENSOR, v));
    const integrals = truth.map(({ q_BN, omega_BI_B }) => {
      const [, y_B, z_B] = transpose(toDcm(q_BN));
      const omega_BN_B = addScaled(omega_BI_B!, y_B, ORBIT_RATE_RAD_S);
      return square(omega_BN_B) + ORBIT_RATE_RAD_S ** 2 * (3 * square(z_B) - square(y_B));
    });
    expect(Math.max(...integrals) / Math.min(...integrals) - 1).toBeLessThan(1e-9);
  });

  it("disturbance torques have their steady value and their spectral density", async () => {
    const inertia_kg_m2: Vec3 = [2, 2, 2];
    const truth = await drift(
      1000,
      { inertia_kg_m2 },
      { torque_noise: 1e-4, torque_n_m: [1e-3, 0, 0] },
    );
    const kicks = truth.slice(1).flatMap((now, tick) => {
      const impulse = scale(subtract(now.omega_BI_B!, truth[tick].omega_BI_B!), 2);
      return subtract(impulse, [1e-3 * 0.5, 0, 0]);
    });
    expect(rms(kicks) / (1e-4 * Math.sqrt(0.5))).toBeCloseTo(1, 1);
  });

  it("a torque that spins the body up without end is the scenario's fault", async () => {
    const flight = drift(100, { inertia_kg_m2: [0.01, 0.01, 0.01] }, { torque_n_m: [1, 0, 0] });
    await expect(flight).rejects.toThrow(InputError);
  });
});

describe("the controller", () => {
  it.each<ScenarioInput["spacecraft"]>([
    { attitude_deg: [20, 90, 180] },
    { attitude_deg: [0, 0, 0], rate_deg_s: [1, -1, 1] },
    { attitude_deg: [10, 0, 0], inertia_kg_m2: [0.002, 0.002, 0.001] },
  ])("ends inside its deadband: %j", async (spacecraft) => {
    const slices = await fly({
      duration_s: 2500,
      spacecraft,
      gyro: { frames_per_tick: 1 },
      truth: { torque_noise: 1e-7 },
    });
    const q_target = fromEuler(scale(spacecraft!.attitude_deg!, RAD_PER_DEG));
    const errors_rad = slices
      .slice(-1000)
      .flatMap(({ truth }) => attitudeError(truth!.q_BN, q_target));
    expect(Math.max(...errors_rad.map(Math.abs)) * DEG_PER_RAD).toBeLessThan(2.1);
  });

  it("reports the torque that it applied", async () => {
    const spacecraft = { inertia_kg_m2: [2, 2, 2] as Vec3, rate_deg_s: [5, -5, 5] as Vec3 };
    const [before, after] = await fly({ duration_s: 1, spacecraft, truth: { torque_noise: 0 } });
    const impulse = scale(subtract(after.truth!.omega_BI_B!, before.truth!.omega_BI_B!), 2);
    expect(after.sensors.torque_B_n_m).toEqual([-2e-4, 2e-4, -2e-4]);
    expect(norm(addScaled(impulse, after.sensors.torque_B_n_m!, -0.5))).toBeLessThan(1e-12);
  });
});
