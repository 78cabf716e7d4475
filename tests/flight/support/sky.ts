import { Sighting, Sky } from "../../../assembly/navigation/sky";
import { blank, vec3 } from "./flight-values";
import { Matrix } from "./matrix";

/** Satellites numbered from 1, each heard on all three baselines. */
export function skyOf(lines_I: Matrix[]): Sky {
  const sky = blank<Sky>(offsetof<Sky>() + lines_I.length * (offsetof<Sighting>() + 7));
  sky.count = lines_I.length;
  for (let i = 0; i < sky.count; i++) {
    sky.at(i).prn = <u16>(i + 1);
    sky.at(i).baselines = 0b111;
    sky.at(i).los_I.copy(vec3(lines_I[i]));
  }
  return sky;
}
