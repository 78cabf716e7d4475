import { describe, expect, it } from "vitest";
import { Random } from "../../../host/common/random.js";
import { correlation, mean, rms } from "../../support/statistics.js";

function normals(seed: number, stream: string, count: number = 100_000): number[] {
  const random = new Random(seed, stream);
  return Array.from({ length: count }, () => random.normal());
}

describe("random streams", () => {
  it("repeat for the same seed and name", () => {
    expect(normals(7, "a", 9)).toEqual(normals(7, "a", 9));
  });

  it("are independent across names, seeds and draws", () => {
    const draws = normals(1, "a");
    expect(Math.abs(correlation(draws, normals(1, "b")))).toBeLessThan(0.012);
    expect(Math.abs(correlation(draws, normals(2, "a")))).toBeLessThan(0.012);
    expect(Math.abs(correlation(draws.slice(1), draws))).toBeLessThan(0.012);
  });

  it("are normal out to the tails", () => {
    const draws = normals(3, "a");
    expect(Math.abs(mean(draws))).toBeLessThan(0.012);
    expect(Math.abs(rms(draws) - 1)).toBeLessThan(0.01);
    expect(mean(draws.map((x) => Number(Math.abs(x) > 3)))).toBeCloseTo(0.0027, 3);
  });

  it("fill the unit interval evenly", () => {
    const random = new Random(4, "a");
    const counts = new Array<number>(10).fill(0);
    for (let draw = 0; draw < 100_000; draw++) counts[Math.floor(10 * random.uniform())]++;
    expect(counts).toHaveLength(10);
    for (const count of counts) expect(Math.abs(count - 10_000)).toBeLessThan(400);
  });
});
