/** Moves round labels apart until none covers another. */

export type Point = [x: number, y: number];

const ROUNDS = 50;
/** Labels at one place part along directions that differ by this. */
const GOLDEN_ANGLE_RAD = Math.PI * (3 - Math.sqrt(5));

/** A label that has room stays where it is. */
export function spread(wanted: readonly Point[], diameter: number): Point[] {
  const places = wanted.map(([x, y]): Point => [x, y]);
  for (let round = 0; round < ROUNDS; round++) {
    places.forEach((one, index) => {
      for (const other of places.slice(0, index)) part(one, other, diameter, index);
    });
  }
  return places;
}

function part(one: Point, other: Point, diameter: number, index: number): void {
  const [dx, dy] = [one[0] - other[0], one[1] - other[1]];
  const distance = Math.hypot(dx, dy);
  if (distance >= diameter) return;
  const angle_rad = distance > 0 ? Math.atan2(dy, dx) : index * GOLDEN_ANGLE_RAD;
  [Math.cos(angle_rad), Math.sin(angle_rad)].forEach((share, axis) => {
    one[axis] += (share * (diameter - distance)) / 2;
    other[axis] -= (share * (diameter - distance)) / 2;
  });
}
