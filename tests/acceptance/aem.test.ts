/** The message is read, and its frames are built, with no help from the host's code. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { OutputFolder } from "../../host/formats/output-folder.js";
import { parseScenario, replay, simulate } from "../../host/index.js";
import { AemFile } from "../../host/flights/aem-file.js";
import { command } from "../support/command.js";
import { DEG } from "../support/flying.js";
import { lacksShared, SHARED } from "../support/needs.js";
import { folderWith } from "../support/scratch-files.js";

const dot = (a, b) => a.reduce((sum, part, i) => sum + part * b[i], 0);
const cross = (a, b) =>
  [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const angle_deg = (a, b) => Math.atan2(Math.hypot(...cross(a, b)), dot(a, b)) / DEG;

/** A vector's parts in frame B, from those in frame A. */
function rotate([q1, q2, q3, qc], v) {
  const q = [q1, q2, q3];
  return v.map(
    (part, i) => (qc * qc - dot(q, q)) * part + 2 * dot(q, v) * q[i] - 2 * qc * cross(q, v)[i],
  );
}

/** The same, for a frame that is turned about one axis after another. */
function turn(v, ...steps) {
  return steps.reduce((before, [axis, angle]) => {
    const [after, i, j] = [[...before], (axis + 1) % 3, (axis + 2) % 3];
    after[i] = Math.cos(angle * DEG) * before[i] + Math.sin(angle * DEG) * before[j];
    after[j] = Math.cos(angle * DEG) * before[j] - Math.sin(angle * DEG) * before[i];
    return after;
  }, v);
}

/** The three axes, in Earth-fixed parts. */
function northEastDown(latitude_deg, longitude_deg) {
  const [lat, lon] = [latitude_deg * DEG, longitude_deg * DEG];
  const down = [-Math.cos(lat) * Math.cos(lon), -Math.cos(lat) * Math.sin(lon), -Math.sin(lat)];
  const east = [-Math.sin(lon), Math.cos(lon), 0];
  return [cross(east, down), east, down];
}

function readAem(file) {
  const keys = (text) =>
    Object.fromEntries(
      [...text.matchAll(/^(\w+) *= *(.*?) *$/gm)].map(([, key, value]) => [key, value]),
    );
  const [header, ...blocks] = readFileSync(file, "utf8").split("META_START");
  const segments = blocks.map((block) => {
    const lines = /DATA_START\s+(.*?)\s+DATA_STOP/s.exec(block)[1].split(/\s*\n/);
    const rows = lines
      .map((line) => line.split(/ +/))
      .map(([epoch, ...numbers]) => ({
        epoch,
        time_s: (Date.parse(`${epoch}Z`) - Date.parse("1980-01-06T00:00:00Z")) / 1000,
        q: numbers.map(Number),
      }));
    return { meta: keys(block), rows };
  });
  return { header: keys(header), segments, rows: segments.flatMap(({ rows }) => rows) };
}

async function flown(scenario) {
  const [out, ticks] = [folderWith(), new Map()];
  const onTick = ({ time_us, slice, telemetry }) =>
    ticks.set(time_us / 1e6, {
      truth: slice.truth.q_BN,
      ...telemetry.find(({ name }) => name === "Attitude").body,
    });
  await simulate(scenario, { out, aem: true, onTick });
  return { out, ticks, ...readAem(join(out, "attitude.aem")) };
}

const VECTORS = [
  [1, 0, 0],
  [0, 0, 1],
  [0.48, -0.6, 0.64],
];

describe.skipIf(lacksShared())("this test's reading of a quaternion", () => {
  it("agrees with the Euler angles of the same attitudes in a published message", () => {
    const { segments } = readAem(join(SHARED, "data", "formats", "AEMExample14.txt"));
    const [quaternions, angles] = ["QUATERNION/ANGVEL", "EULER_ANGLE/ANGVEL"].map((type) =>
      segments.find(({ meta }) => meta.ATTITUDE_TYPE === type),
    );
    expect(angles.meta.EULER_ROT_SEQ).toBe("ZXZ");
    for (const [row, { q }] of quaternions.rows.entries()) {
      const [a, b, c] = angles.rows[row].q;
      expect(
        angle_deg(rotate(q, VECTORS[2]), turn(VECTORS[2], [2, a], [0, b], [2, c])),
      ).toBeLessThan(1e-3);
    }
  });
});

describe.skipIf(lacksShared())("the AEM of two real receivers in Nagoya", () => {
  it("turns RTKLIB's baseline onto the body's x axis", async () => {
    const [cwd, data] = [folderWith(), join(SHARED, "data", "rooftop", "nagoya")];
    const files = `--rinex ${data}/base.obs.gz ${data}/rover.obs.gz --nav ${data}/base.nav`;
    await command(cwd, `replay ${files} --set array.baselines_m=[[0.989,0,0]] --aem --out .`);
    const axes = northEastDown(35.135, 136.978);
    const baseline_E_m = [0, 1, 2].map((i) =>
      dot(
        [-0.9633, -0.224, -0.0058],
        axes.map((axis) => axis[i]),
      ),
    );
    const { q } = readAem(join(cwd, "attitude.aem")).rows.at(-1);
    expect(angle_deg(rotate(q, baseline_E_m), [1, 0, 0])).toBeLessThan(0.5);
  });
});

describe("the AEM", () => {
  it("turns vectors from LVLH to where the truth has them, in a simulation and its replay", async () => {
    const { out, ticks, header, segments, rows } = await flown({
      duration_s: 120,
      start_gps_time_s: 1_288_612_800,
      spacecraft: { attitude_deg: [12, -8, 70] },
      aem: { object_name: "DEMO SAT", object_id: "2026-001A" },
    });
    expect(header).toMatchObject({ CCSDS_AEM_VERS: "2.0", ORIGINATOR: "IGPS-ADS" });
    expect(segments.map(({ meta }) => meta)).toEqual([
      {
        OBJECT_NAME: "DEMO SAT",
        OBJECT_ID: "2026-001A",
        CENTER_NAME: "EARTH",
        REF_FRAME_A: "LVLH_ROTATING",
        REF_FRAME_B: "SC_BODY_1",
        TIME_SYSTEM: "GPS",
        START_TIME: rows[0].epoch,
        // Week 2130 and 388,800 s is noon on Thursday, 5 November 2020.
        STOP_TIME: "2020-11-05T12:02:00.000000",
        ATTITUDE_TYPE: "QUATERNION",
        INTERPOLATION_METHOD: "LINEAR",
        INTERPOLATION_DEGREE: "1",
      },
    ]);
    for (const v of VECTORS) {
      const errors = rows.map(({ time_s, q }) =>
        angle_deg(rotate(q, v), rotate(ticks.get(time_s).truth, v)),
      );
      expect(Math.max(...errors)).toBeLessThan(1);
      expect(angle_deg(rotate(rows[0].q, v), turn(v, [2, 70], [1, -8], [0, 12]))).toBeLessThan(1);
    }

    const again = folderWith();
    await replay(out, { out: again, aem: true });
    expect(readAem(join(again, "attitude.aem")).segments).toEqual(segments);
  });

  it.each([
    [42.36, -71.09],
    [-33.9, 151.2],
  ])(
    "turns Earth-fixed vectors into the axes of an array on a roof at %d°, %d°",
    async (latitude_deg, longitude_deg) => {
      const { segments, rows } = await flown({
        frame: "rooftop",
        duration_s: 120,
        site: { latitude_deg, longitude_deg },
        spacecraft: { attitude_deg: [5, -3, 140] },
      });
      expect(segments.map(({ meta }) => meta.REF_FRAME_A)).toEqual(["ITRF2014"]);
      for (const v of VECTORS) {
        const local = northEastDown(latitude_deg, longitude_deg).map((axis) => dot(axis, v));
        const truth = turn(local, [2, 140], [1, -3], [0, 5]);
        expect(Math.max(...rows.map(({ q }) => angle_deg(rotate(q, v), truth)))).toBeLessThan(1);
      }
    },
  );

  it("keeps its sign through whole turns, and holds the valid ticks in unbroken segments", async () => {
    const { ticks, segments, rows } = await flown({
      duration_s: 300,
      spacecraft: { rate_deg_s: [0, 0, 3], control: { enabled: false } },
      commands: [{ at_s: 200, name: "ResetFilter" }],
    });
    expect(rows.map(({ time_s }) => time_s)).toEqual(
      [...ticks.keys()].filter((time_s) => ticks.get(time_s).valid),
    );
    expect(segments).toHaveLength(2);
    expect(Math.min(...rows.map(({ q }) => q[3]))).toBeLessThan(-0.9);
    for (const { meta, rows } of segments) {
      expect([meta.START_TIME, meta.STOP_TIME]).toEqual([rows[0].epoch, rows.at(-1).epoch]);
      expect(rows.at(-1).time_s - rows[0].time_s).toBe((rows.length - 1) / 2);
      expect(Math.min(...rows.slice(1).map(({ q }, i) => dot(q, rows[i].q)))).toBeGreaterThan(
        0.999,
      );
    }
  });

  it("breaks at a reset between valid ticks, and repeats a record where it splits a long segment", () => {
    const out = folderWith();
    const folder = OutputFolder.create(out);
    const file = new AemFile(folder, parseScenario(), 3);
    for (const [tick, resets] of [0, 0, 1, 1, 1, 1].entries()) {
      file.write({
        time_us: 1e6 * tick,
        attitude: { valid: 1, resets },
        q_BN: [0, 0, 0, 1],
        sigma_rad: [0, 0, 0],
      });
    }
    file.close();
    folder.commit();
    const { segments } = readAem(join(out, "attitude.aem"));
    expect(segments.map(({ rows }) => rows.map(({ time_s }) => time_s))).toEqual([
      [0, 1],
      [2, 3, 4],
      [4, 5],
    ]);
  });

  it("leaves out a valid tick that stands alone", () => {
    const out = folderWith();
    const folder = OutputFolder.create(out);
    const file = new AemFile(folder, parseScenario());
    for (const [tick, valid] of [1, 0, 1, 1, 0, 1].entries()) {
      const [attitude, sigma] = [{ valid, resets: 0 }, tick === 0 ? 1 : 0];
      file.write({ time_us: 1e6 * tick, attitude, q_BN: [0, 0, 0, 1], sigma_rad: [sigma, 0, 0] });
    }
    file.close();
    folder.commit();
    const { segments } = readAem(join(out, "attitude.aem"));
    expect(segments.map(({ rows }) => rows.map(({ time_s }) => time_s))).toEqual([[2, 3]]);
    expect(readFileSync(join(out, "attitude.aem"), "utf8")).toContain("0.000, 0.000, 0.000 deg");
  });

  it("is not written, and an older one is not left, when no attitude is valid", async () => {
    const cwd = folderWith({ "attitude.aem": "older" });
    const { status, stderr } = await command(cwd, "simulate --set duration_s=1 --aem --out .");
    expect([status, existsSync(join(cwd, "attitude.aem"))]).toEqual([0, false]);
    expect(stderr).toContain("there is no attitude.aem");
  });
});
