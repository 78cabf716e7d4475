/** Errors to plant in a simulated array. */
import { expect } from "vitest";
import { Random } from "../../host/common/random.js";
import { scale, unit } from "../../host/common/vector.js";
import { command } from "./command.js";

/** 2 cm in a random direction, on a baseline that goes round with the seed. */
export function misplacedAntenna(seed: number, inPlane: boolean = false): number[][] {
  const [x, y, z] = new Random(seed, "misplaced antenna").normalVector();
  const error_mm = scale(unit([x, y, inPlane ? 0 : z]), 20);
  return [0, 1, 2].map((baseline) => (baseline === seed % 3 ? error_mm : [0, 0, 0]));
}

/** Random terms of degrees 2 to 5. Each degree adds the square of `term_mm` to the mean square. */
export function multipath(seed: number, term_mm: number): number[][] {
  const random = new Random(seed, "multipath");
  return [0, 1, 2].map(() =>
    Array.from({ length: 36 }, (_, term) => (term < 4 ? 0 : term_mm * random.normal())),
  );
}

/** Turns there and back about each axis in turn, one a minute long every five minutes. */
export function slews(duration_s: number): object[] {
  const turns_deg = [
    [0, 0, 90],
    [30, 0, 0],
    [-30, 0, 0],
    [0, 0, -90],
    [0, 30, 0],
    [0, -30, 0],
  ];
  return Array.from({ length: Math.floor(duration_s / 300) - 1 }, (_, index) => ({
    at_s: 300 * (index + 1),
    duration_s: 60,
    turn_deg: turns_deg[index % turns_deg.length],
  }));
}

export async function summaryOf(cwd: string, args: string) {
  const { status, stdout, stderr } = await command(cwd, `${args} --json`);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}
