/** Loads build/covariance.wasm, the flight filter on a frozen geometry (assembly/analysis). */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Vec3 } from "../common/vector.js";
import { PARAMETER_NAMES, type ParameterTable } from "./definitions/parameters.js";

type Flag = 0 | 1;

export interface CovarianceModule {
  memory: WebAssembly.Memory;
  parameterTable(): number;
  setMotion(...motion: [...omega_BI_B: Vec3, ...nadir_B: Vec3, gradient_s2: number]): void;
  addSatellite(...los_B: Vec3): void;
  start(attitudeSigma_rad: number): void;
  tick(): Flag;
  fix(): Flag;
  isSound(): Flag;
  isFused(satellite: number): Flag;
  adop_rad_m(): number;
  worstPhaseVariance_m2(): number;
  attitudeVariance(axis: number): number;
  rateVariance(axis: number): number;
  gyroBiasVariance(gyro: number): number;
}

let compiled: WebAssembly.Module | undefined;

/** A new instance, good for one analysis. */
export function loadCovarianceModule(parameters: ParameterTable): CovarianceModule {
  compiled ??= new WebAssembly.Module(
    readFileSync(createRequire(import.meta.url).resolve("igps-ads/covariance.wasm")),
  );
  const module = new WebAssembly.Instance(compiled).exports as unknown as CovarianceModule;
  const values = PARAMETER_NAMES.flatMap((name) => parameters[name]);
  new Float64Array(module.memory.buffer, module.parameterTable(), values.length).set(values);
  return module;
}
