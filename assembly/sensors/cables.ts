// The calibrated part of the line bias, which follows the cables' temperatures (thesis 7.2).
import { parameters } from "../config/parameters";
import * as archive from "../link/archive";
import { F64_BYTES, Floats } from "../math/arrays";

const CABLES: i32 = 4;
const MASTER: i32 = 0;

const temperature_c = changetype<Floats>(memory.data(CABLES * F64_BYTES));
let measured = false;

export function accept(newTemperature_c: Floats): void {
  temperature_c.copy(newTemperature_c, CABLES);
  measured = true;
}

function delay_m(cable: i32): f64 {
  return parameters.cable_slope_m_c[cable] * (temperature_c[cable] - parameters.cable_reference_c);
}

export function lineBias_m(baseline: i32): f64 {
  const atReference_m = parameters.line_bias_m[baseline];
  return measured ? atReference_m + delay_m(baseline + 1) - delay_m(MASTER) : atReference_m;
}

export function transfer(): void {
  archive.reals(temperature_c, CABLES);
  measured = archive.flag(measured);
}
