import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../host/common/errors.js";
import { GyroLog, type LogSample } from "../../../host/formats/gyro-log/gyro-log.js";
import { rateUnitOf, temperatureUnitOf, timeUnitOf } from "../../../host/formats/gyro-log/units.js";
import type { GyroLogFormat } from "../../../host/formats/scenario/drift-run.js";
import { csvOf } from "../../support/gyro-logs.js";
import { expectNear } from "../../support/near.js";
import { fileWith } from "../../support/scratch-files.js";

async function read(
  data: string | Uint8Array,
  format: GyroLogFormat = {},
): Promise<{ log: GyroLog; samples: LogSample[] }> {
  const log = await GyroLog.open(fileWith("log.csv", data), format);
  const samples: LogSample[] = [];
  for (let sample = await log.next(); sample; sample = await log.next()) samples.push(sample);
  return { log, samples };
}

const lines = (header: string, row: (index: number) => string): string =>
  [header, row(0), row(1), row(2), row(3), ""].join("\n");
const tagged = (tags: readonly number[]): string =>
  csvOf(
    tags.map((tag, row) => [tag, row]),
    "t_ms,gx_dps",
  );
const count = (length: number): number[] => Array.from({ length }, (_, index) => index);

it.each([
  ["wx_rad_s", "rad/s"],
  ["w_RS_S_x [rad s^-1]", "rad/s"],
  ["GyroX(rad/sec)", "rad/s"],
  ["gyro[0] (radians per second)", "rad/s"],
  ["gx_radps", "rad/s"],
  ["ωx (rad·s⁻¹)", "rad/s"],
  ["field.angular_velocity.x", "rad/s"],
  ["AsX(°/s)", "deg/s"],
  ["adis16405_gx_dps", "deg/s"],
  ["gxDegPerSec", "deg/s"],
  ["Rate X [deg/hr]", "deg/h"],
  ["gx (°/h)", "deg/h"],
  ["gyro_x [mdps]", "mdeg/s"],
  ["gyro_x", undefined],
  ["gx_rads", undefined],
  ["gx_rps", undefined],
  ["gx (0.01 deg/s)", undefined],
  ["gx_dps_x100", undefined],
  ["gx [LSB/dps]", undefined],
  ["alpha (rad/s^2)", undefined],
])("the unit of %s is %s", (name, unit) => expect(rateUnitOf(name)).toBe(unit));

it("reads the units of time and temperature", () => {
  const times = [
    "Time (µs)",
    "#timestamp [ns]",
    "TimeUS",
    "millis",
    "seconds_elapsed",
    "timestamp",
  ];
  expect(times.map(timeUnitOf)).toEqual(["us", "ns", "us", "ms", "s", undefined]);
  const temperatures = ["Temp (°C)", "tempF", "T [K]", "Temperature(*C)", "temp (0.01 °C)", "temp"];
  expect(temperatures.map(temperatureUnitOf)).toEqual(["c", "f", "k", "c", "counts", undefined]);
});

describe("a log of 1, 2 and 3.5 °/s at 10 Hz", () => {
  const RAD = [1, 2, 3.5].map((rate) => (rate * Math.PI) / 180);
  const CLEAN = lines("t_s,gx_dps,gy_dps,gz_dps", (i) => `0.${i},1,2,3.5`);

  it.each<[string, string | Uint8Array, GyroLogFormat?]>([
    ["clean", CLEAN],
    [
      "gzipped UTF-16 with CRLF",
      gzipSync(Buffer.from(`\uFEFF${CLEAN.replaceAll("\n", "\r\n")}`, "utf16le")),
    ],
    ["with decimal commas", CLEAN.replaceAll(",", ";").replaceAll(".", ",")],
    ["under titles", `Bench run,,,\nRate,10\n\n${CLEAN}`],
    [
      "in a legacy code page",
      Buffer.from(
        lines("Time (µs),X (°/s),Y (°/s),Z (°/s)", (i) => `${i}00000,1,2,3.5`),
        "latin1",
      ),
    ],
    [
      "among other sensors, in another order",
      lines(
        "Gyro Z (deg/s),Accel X (g),Absolute (deg/s),Gyro X (deg/s),Gyro Y (deg/s),Time (ms),Bias X (deg/s)",
        (i) => `3.5,0,9,1,2,${100 * i},7`,
      ),
    ],
    [
      "with a row of units",
      lines(
        "time\tgx\tgy\tgz\n[ms]\t[deg/h]\t[deg/h]\t[deg/h]",
        (i) => `${100 * i}\t3600\t7200\t12600`,
      ),
    ],
    [
      "lined up with spaces",
      lines("# t (s) gx (dps) gy (dps) gz (dps)", (i) => `  0.${i}   1  2    3.5 `),
    ],
    [
      "with ISO times",
      lines("timestamp,p_dps,q_dps,r_dps", (i) => `2024-02-01T13:00:00.${i}+01:00,1,2,3.5`),
    ],
    [
      "with a date and a time of day",
      lines("Date,Time,gx_dps,gy_dps,gz_dps", (i) => `01/02/2024,1:00:00.${i} PM,1,2,3.5`),
    ],
    [
      "with a time that can only be seconds",
      lines("time,x,y,z", (i) => `0.${i},1,2,3.5`),
      { unit: "deg/s" },
    ],
    [
      "as counts with no header",
      lines("", (i) => `${i} 4 8 14`),
      { columns: [2, 3, 4], unit: "deg/s", scale: 0.25, rate_hz: 10 },
    ],
    [
      "as angles per row",
      lines("t_s,a,b,c", (i) => `0.${i},0.2,0.1,0.35`),
      { columns: ["b", "a", "c"], unit: "deg" },
    ],
  ])("reads the same %s", async (_, data, format) => {
    const { log, samples } = await read(data, format);
    expect(log.period_s).toBeCloseTo(0.1, 6);
    expectNear(
      samples.map(({ time_s }) => time_s),
      [0, 0.1, 0.2, 0.3],
      1e-6,
    );
    for (const { rates_rad_s } of samples) expectNear(rates_rad_s, RAD, 1e-12);
  });
});

it.each<[string, RegExp]>([
  [
    lines("t_s,gx,gy,gz", (i) => `${i},1,2,3`),
    /line 1: "gx" has no unit of rate; give gyro.drift_run.unit/,
  ],
  [
    lines("time,gx_dps", (i) => `${10 * i},1`),
    /"time" steps by 10 and has no unit; give .*time_unit/,
  ],
  [
    lines("n,gx_dps", (i) => `${i},1`),
    /no column is named as a time; give .*time_column or .*rate_hz/,
  ],
  [lines("", (i) => `${i},1,2,3`), /the 4 columns have no header; give .*columns/],
  [lines("t_s,gx1_dps,gx2_dps", (i) => `${i},1,2`), /"gx1_dps", "gx2_dps" could all be rates/],
  [lines("t_s,gx_dps", (i) => `${-i},1`), /line 3: the time does not advance/],
  [
    lines("t_s,gx_dps", (i) => `${i},${i === 0 ? "oops" : 1}`),
    /line 2: "gx_dps": "oops" is not a finite number/,
  ],
  [lines("t_s,gx_dps,gy_dps", (i) => (i === 3 ? "3,1" : `${i},1,2`)), /line 5: .*cut short/],
  [lines("t_s,gx_dps,temp_c", (i) => `${i},1,65236`), /line 2: .* check .*temp_unit/],
  [
    tagged(count(6000).map((row) => (row < 2500 ? 10 * row : 20 * row - 25_000))),
    /sample rate is no longer 100 Hz/,
  ],
])("asks instead of guessing: %#", async (data, message) => {
  const error: unknown = await read(data).catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect((error as Error).message).toMatch(message);
});

it.each<[string, (row: number) => number]>([
  ["jitter", (row) => 10 * row + 4 * Math.sin(row * row)],
  ["come in batches", (row) => 80 * Math.floor(row / 8) + 0.05 * (row % 8)],
  ["count whole seconds", (row) => 1000 * Math.floor((row + 70) / 100)],
  ["wrap", (row) => (10 * row) % 4096],
])("finds 100 Hz and no gaps in tags that %s", async (_, tagOf) => {
  const { log, samples } = await read(tagged(count(1000).map(tagOf)));
  expect(log.period_s).toBeCloseTo(0.01, 4);
  expect(samples.map(({ lost_s }) => lost_s)).toEqual(new Array(1000).fill(0));
});

it("marks the time that is lost, and passes over a repeated row", async () => {
  const rows = count(40).map((row) => [row < 30 ? row : row + 100, row === 10 ? "" : row]);
  const { samples } = await read(csvOf(rows.toSpliced(5, 0, rows[5]), "t_s,gx_dps"));
  const gaps = samples
    .filter(({ lost_s }) => lost_s > 0)
    .map(({ time_s, lost_s }) => [time_s, lost_s]);
  expect(samples).toHaveLength(39);
  expect(gaps).toEqual([
    [11, 1],
    [130, 100],
  ]);
});

it("follows a temperature count through its wrap", async () => {
  const data = lines("t_s,gx_dps,temp", (i) => `${i},1,${(65_280 + 256 * i) % 65_536}`);
  const temperatures = async (format: GyroLogFormat): Promise<(number | null)[]> =>
    (await read(data, format)).samples.map(({ temperature }) => temperature);
  expect(await temperatures({})).toEqual([65_280, 65_536, 65_792, 66_048]);
  expect(await temperatures({ temp_unit: "int16", temp_scale: 1 / 256, temp_offset: 25 })).toEqual([
    24, 25, 26, 27,
  ]);
});

describe("ticks", () => {
  const log = lines("ticks,gx_dps", (row) => `${4e9 + 256 * row},1`);

  it.each<[GyroLogFormat, number]>([
    [{ time_scale: 1 / 32_768 }, 1 / 128],
    [{ time_scale: 39.0625, time_unit: "us" }, 0.01],
  ])("of %j give the period", async (format, period_s) => {
    expect((await read(log, format)).samples[3].time_s).toBeCloseTo(3 * period_s, 12);
  });

  it("need no size if the name has a unit, in any case", () => {
    expect(["TimeUS", "TIMEUS", "timems"].map(timeUnitOf)).toEqual(["us", "us", "ms"]);
  });

  it("of no stated size are asked about", async () => {
    await expect(read(log)).rejects.toThrow(/size of a tick with gyro.drift_run.time_scale/);
  });
});

describe("several gyros in one log", () => {
  const rowsOf = (header: string, row: (index: number) => unknown[], length = 200): string =>
    [header, ...count(length).map((index) => row(index).join()), ""].join("\n");
  const turns = (name: string, ids: unknown[], lag_ms = 0): string =>
    rowsOf(`t_ms,${name},gx_rad_s`, (row) => [
      10 * (row >> 1) + lag_ms * (row % 2),
      ids[row % 2],
      (row % 2) + Math.sin(row) / 10,
    ]);

  it.each<[string, unknown[], number]>([
    ["I", [0, 1], 0],
    ["device_id", [2_490_378, 3_801_099], 3],
    ["IMU", ["left", "right"], 5],
  ])("are told apart by %s", async (name, ids, lag_ms) => {
    const text = turns(name, ids, lag_ms);
    await expect(read(text)).rejects.toThrow(/line 3: .* names several gyros.*drift_run.sensor/);
    await expect(read(text, { sensor: 7 })).rejects.toThrow(/is "7", but the log holds/);
    const { log, samples } = await read(text, { sensor: ids[1] as string });
    expect(log.period_s).toBeCloseTo(0.01, 12);
    expect(samples.map(({ rates_rad_s }) => Math.round(rates_rad_s[0]))).toEqual(
      Array(100).fill(1),
    );
  });

  it("are noticed without a known name, and when the second comes late", async () => {
    await expect(read(turns("port", [4, 5]))).rejects.toThrow(/2 gyros seem to take turns/);
    const chosen = await read(turns("port", [4, 5]), { sensor_column: "port", sensor: 4 });
    expect(chosen.samples).toHaveLength(100);
    const late = rowsOf("t_ms,imu,gx_dps", (row) => [row, +(row >= 2010), 0], 2020);
    await expect(read(late)).rejects.toThrow(/line 2012: "imu" names several/);
  });

  it("are not seen in a row counter, or in tags coarser than the rows", async () => {
    const text = rowsOf("i,t_ms,gx_dps", (row) => [
      row,
      10 * (row >> 1),
      Math.sin(row * row) + row,
    ]);
    expect((await read(text)).samples).toHaveLength(200);
  });
});
