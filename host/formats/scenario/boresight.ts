/** The direction in which the antennas look. In their own frame A, that is always −z. */
import { fromRotationVector, toDcm } from "../../common/quaternion.js";
import { type Mat3, type Quaternion, scale, unit, type Vec3 } from "../../common/vector.js";
import type { Scenario } from "./schema.js";

export function boresight_B({ array }: Scenario): Vec3 {
  return unit(array.boresight);
}

/** From B to the frame that the shortest turn gives, so that its −z lies along an axis of B. */
export function lookingAlong([x, y, z]: Vec3): Quaternion {
  const level = Math.hypot(x, y);
  if (level === 0) return z < 0 ? [0, 0, 0, 1] : [1, 0, 0, 0];
  return fromRotationVector(scale([y, -x, 0], Math.atan2(level, -z) / level));
}

export function antennaDcm_AB({ array }: Scenario): Mat3 {
  return toDcm(lookingAlong(array.boresight));
}
