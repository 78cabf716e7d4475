import { LIMITS } from "./definitions/limits.js";
import {
  PARAMETER_NAMES,
  PARAMETERS,
  parameterIndex,
  type ParameterTable,
} from "./definitions/parameters.js";
import type { Command } from "./packets.js";

const PER_WRITE = LIMITS.PARAMETERS_PER_WRITE;

/** The commands that stage the given parameters and then apply them all at once. */
export function parameterLoad(table: Partial<ParameterTable>): Command[] {
  const runs: { first: number; values: number[] }[] = [];
  let count = 0;
  for (const name of PARAMETER_NAMES) {
    const values = table[name];
    if (values === undefined) continue;
    if (values.length !== PARAMETERS[name].length) {
      throw new RangeError(`${name} takes ${PARAMETERS[name].length} values, not ${values.length}`);
    }
    const first = parameterIndex(name);
    values.forEach((value, offset) => {
      const run = runs.at(-1);
      const continues = run && run.first + run.values.length === first + offset;
      if (continues && run.values.length < PER_WRITE) run.values.push(value);
      else runs.push({ first: first + offset, values: [value] });
    });
    count += values.length;
  }
  const writes = runs.map(({ first, values }): Command => ({
    name: "WriteParameters",
    body: { first, count: values.length, values },
  }));
  return [
    { name: "DiscardParameters", body: {} },
    ...writes,
    { name: "ApplyParameters", body: { count } },
  ];
}
