/** The attitude in GCRF against ERFA's IAU 2006/2000A model. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  attitudeError,
  conjugate,
  fromDcm,
  fromEuler,
  multiply,
  normalize,
} from "../../host/common/quaternion.js";
import { type Mat3, norm, type Quaternion } from "../../host/common/vector.js";
import { parseScenario, type ScenarioInput, simulate } from "../../host/index.js";
import { CircularOrbit, lvlh } from "../../host/world/orbit.js";
import { DEG, flyScenario, FULL } from "../support/flying.js";
import { lacks } from "../support/needs.js";
import { folderWith } from "../support/scratch-files.js";

/** Debian's packages are for its own interpreter, which need not be first on the PATH. */
const PYTHON = ["/usr/bin/python3", "python3"].find(
  (python) => spawnSync(python, ["-c", "import erfa"]).status === 0,
);

const SCRIPT = `
import erfa, json, sys, warnings
warnings.simplefilter("ignore")
def matrix(date, dut1, pole):
    utc = erfa.dtf2d("UTC", *date)
    return erfa.c2t06a(*erfa.taitt(*erfa.utctai(*utc)), *erfa.utcut1(*utc, dut1), pole, pole).tolist()
print(json.dumps([matrix(*case) for case in json.load(sys.stdin)]))`;

interface Case {
  utc: string;
  dut1_s: number;
  pole_rad: number;
}

/** From GCRF to the Earth-fixed frame. */
function erfa(cases: readonly Case[]): Quaternion[] {
  const input = JSON.stringify(
    cases.map(({ utc, dut1_s, pole_rad }) => [utc.split(/\D/).map(Number), dut1_s, pole_rad]),
  );
  const { stdout } = spawnSync(PYTHON ?? "", ["-c", SCRIPT], { input, encoding: "utf8" });
  return (JSON.parse(stdout) as Mat3[]).map(fromDcm);
}

function apart_deg(a: Quaternion, b: Quaternion): number {
  return norm(attitudeError(a, b)) / DEG;
}

/** The module's turn from GCRF to N, in which the error of its attitude cancels. */
async function flown_q_NG(input: ScenarioInput): Promise<Quaternion> {
  const log = await flyScenario({ ...input, duration_s: 3 });
  const { q_BG } = log.all("InertialAttitude").at(-1);
  return multiply(conjugate(log.ticks.at(-1).q_BN), normalize(q_BG));
}

/** The truth model's inertial frame is the Earth-fixed frame at the start. */
async function flown_q_EG(input: ScenarioInput): Promise<Quaternion> {
  const { q_NI } = lvlh(new CircularOrbit(parseScenario()).motionAt(3));
  return multiply(conjugate(q_NI), await flown_q_NG(input));
}

const DATES = [
  "2000-01-01T00:00:00",
  "2016-12-31T21:00:00",
  "2017-01-01T03:00:00",
  "2050-12-31T23:00:00",
  ...Array.from({ length: FULL ? 200 : 12 }, (_, index) =>
    new Date(Date.UTC(2000, 1) + ((index + 0.37) * 1.6013e12) / (FULL ? 200 : 12))
      .toISOString()
      .slice(0, 19),
  ),
];

describe.skipIf(lacks("python3-erfa", PYTHON))("the attitude in GCRF", () => {
  it("is within 0.01° from 2000 to 2050, whatever UT1 and the pole do", async () => {
    const flown: Quaternion[] = [];
    for (const start_utc of DATES) flown.push(await flown_q_EG({ start_utc }));
    const extremes = [0, -0.9, 0.9].flatMap((dut1_s) =>
      DATES.map((utc) => ({ utc, dut1_s, pole_rad: dut1_s * 3e-6 })),
    );
    const errors_deg = erfa(extremes).map((q, index) => apart_deg(q, flown[index % DATES.length]));
    const [model_deg, worst_deg] = [errors_deg.slice(0, DATES.length), errors_deg].map((list) =>
      Math.max(...list),
    );
    console.log("Against ERFA:", { model_deg, worst_deg });
    expect(worst_deg).toBeLessThan(0.01);
    // What remains is the noise of one fix of the velocity. A leap second would be 0.004°.
    expect(model_deg).toBeLessThan(0.003);
  });

  it("takes UT1 from its parameter, and turns with the Earth on a roof", async () => {
    const site = { latitude_deg: 35, longitude_deg: 137 };
    const q_NE = fromEuler([0, (-90 - site.latitude_deg) * DEG, site.longitude_deg * DEG]);
    const q_NG = await flown_q_NG({
      frame: "rooftop",
      site,
      start_utc: "2031-07-04T05:06:07",
      filter: { ut1_minus_utc_s: -0.8 },
    });
    const [q_EG] = erfa([{ utc: "2031-07-04T05:06:10", dut1_s: -0.8, pole_rad: 0 }]);
    expect(apart_deg(q_NG, multiply(q_NE, q_EG))).toBeLessThan(0.0005);
  });
});

it("attitude.csv and the AEM show an inertial pointing as the attitude that was asked for", async () => {
  const out = folderWith();
  const scenario: ScenarioInput = {
    duration_s: 120,
    start_utc: "2040-05-05T00:00:00",
    orbit: { raan_deg: 0, latitude_argument_deg: 270 },
    spacecraft: { pointing: "inertial", attitude_deg: [10, -20, 30], wheels: {} },
    aem: { frame: "gcrf" },
  };
  await simulate(scenario, { out, aem: true });
  const lines = (name: string): string[] =>
    readFileSync(join(out, name), "utf8").trim().split("\n");
  const lastFour = (line: string): Quaternion =>
    line.split(/[ ,]+/).slice(-4).map(Number) as Quaternion;
  const [csv, aem] = [lines("attitude.csv"), lines("attitude.aem")];
  expect(csv[0]).toMatch(/sigma_yaw_deg,q1_gcrf,q2_gcrf,q3_gcrf,q4_gcrf$/);
  expect(csv[1]).toMatch(/,,,,$/);
  expect(aem).toContain("REF_FRAME_A          = GCRF");
  const q_BG = lastFour(csv[csv.length - 1]);
  expect(apart_deg(q_BG, fromEuler([10 * DEG, -20 * DEG, 30 * DEG]))).toBeLessThan(0.6);
  expect(apart_deg(q_BG, lastFour(aem[aem.length - 2]))).toBeLessThan(1e-5);
});
