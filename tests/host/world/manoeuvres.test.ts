import { describe, expect, it } from "vitest";
import { toEuler } from "../../../host/common/quaternion.js";
import { expectNear } from "../../support/near.js";
import { fly, type TimedSlice } from "../../support/slices.js";

const DEG = Math.PI / 180;

function euler_deg({ truth }: TimedSlice): number[] {
  return toEuler(truth!.q_BN).map((angle_rad) => angle_rad / DEG);
}

describe("a manoeuvre", () => {
  it("turns from rest to rest by an untold torque, and the new attitude is held", async () => {
    const slices = await fly({
      duration_s: 900,
      manoeuvres: [{ at_s: 1, duration_s: 60, turn_deg: [20, -30, 45] }],
    });
    expectNear(euler_deg(slices[121]), [20, -30, 45], 0.02);
    expectNear(euler_deg(slices[123]), euler_deg(slices[121]), 0.002);
    expectNear(euler_deg(slices.at(-1)!), [20, -30, 45], 3.5);
    for (const { sensors } of slices.slice(2, 122)) {
      expect(sensors).toMatchObject({ torque_B_n_m: null, commands: [] });
    }
  });

  it.each([
    [5, 0.5],
    [5.2, 1.7],
  ])("at %d s kicks the rate within %d s", async (at_s, duration_s) => {
    const slices = await fly({
      duration_s: 8,
      spacecraft: { inertia_kg_m2: [2, 2, 2], control: { enabled: false } },
      manoeuvres: [{ at_s, duration_s, kick_deg_s: [1, 0, -2] }],
    });
    const [before, after] = [9, 13].map((tick) => slices[tick].truth!.omega_BI_B!);
    expectNear(
      after.map((rate, axis) => (rate - before[axis]) / DEG),
      [1, 0, -2],
      0.002,
    );
  });

  it("is announced, with no end between two that adjoin", async () => {
    const turn = {
      duration_s: 4,
      turn_deg: [1, 0, 0] as [number, number, number],
      announced: true,
    };
    const slices = await fly({
      duration_s: 15,
      manoeuvres: [
        { at_s: 6, ...turn },
        { at_s: 2, ...turn },
      ],
      commands: [{ at_s: 3.2, name: "NoOp" }],
    });
    const sent = slices.flatMap(({ sensors }, tick) =>
      sensors.commands.map(({ name }) => `${(tick + 1) / 2} ${name}`),
    );
    expect(sent).toEqual(["2 StartManoeuvre", "3.5 NoOp", "6 StartManoeuvre", "10.5 EndManoeuvre"]);
  });
});
