import { join } from "node:path";
import { expect, it } from "vitest";
import { decode, loadScenario, replay, simulate, type Summary } from "../../host/index.js";
import { expectNear } from "../support/near.js";
import { folderWith } from "../support/scratch-files.js";

const codesOf = ({ diagnosis }: Summary): string[] => diagnosis.map(({ code }) => code);

it("learnt.json states the hardware, so that the same data then has no diagnosis", async () => {
  const [recording, out] = [folderWith(), join(folderWith(), "deeper")];
  const actual = {
    array: { line_bias_mm: [61, -37, 88] },
    gyro: { offset_deg_h: [900, 0, -1800] },
  };
  await simulate({ duration_s: 1200, truth: { actual } }, { out: recording, log: true });
  expect(codesOf(await replay(recording, { out }))).toEqual(["line_bias", "gyro_bias"]);

  const scenario = join(out, "learnt.json");
  const { array, gyro } = await loadScenario(scenario);
  expectNear(array.line_bias_mm, actual.array.line_bias_mm, 8);
  expectNear(gyro.offset_deg_h, actual.gyro.offset_deg_h, 30);
  expect(codesOf(await replay(recording, { scenario }))).toEqual([]);
  expect(codesOf(await simulate(await loadScenario(join(recording, "learnt.json"))))).toEqual([]);

  const { packets } = await decode(join(recording, "packets.log"), { out });
  expect(packets.Commissioning).toBeGreaterThanOrEqual(119);
  expect(packets.Acquisition).toBeGreaterThan(0);
});
