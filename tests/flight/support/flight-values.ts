// Carries values between the tests' matrices and the flight code's views of memory.
import { expectLengths } from "../../../assembly/ambiguity/variants";
import { derive, parameters, setCommissioning } from "../../../assembly/config/parameters";
import { PARAMETER_COUNT } from "../../../assembly/generated/parameters";
import { Floats } from "../../../assembly/math/arrays";
import { Mat3 } from "../../../assembly/math/mat3";
import { Quaternion } from "../../../assembly/math/quaternion";
import { Symmetric } from "../../../assembly/math/symmetric";
import { Vec3 } from "../../../assembly/math/vec3";
import { Matrix } from "./matrix";

export const WAVELENGTH_M: f64 = 0.19029367279836487;

/** Zeroed memory for an unmanaged class. It is never freed. */
export function blank<T>(bytes: usize = offsetof<T>()): T {
  const address = heap.alloc(bytes + 8);
  memory.fill(address, 0, bytes + 8);
  return changetype<T>(address);
}

export function floats(source: Matrix): Floats {
  const result = blank<Floats>(8 * source.values.length);
  for (let i = 0; i < source.values.length; i++) result[i] = source.values[i];
  return result;
}

export function vec3(source: Matrix): Vec3 {
  return changetype<Vec3>(floats(source));
}

export function mat3(source: Matrix): Mat3 {
  return changetype<Mat3>(floats(source));
}

/** The quaternion of a rotation vector, from its definition. */
export function quaternion(angle_rad: Matrix): Quaternion {
  const angle = angle_rad.norm();
  const k: f64 = angle == 0 ? 0 : Math.sin(angle / 2) / angle;
  const result = blank<Quaternion>();
  result.set(k * angle_rad.at(0), k * angle_rad.at(1), k * angle_rad.at(2), Math.cos(angle / 2));
  return result;
}

export function fromFloats(source: Floats, rows: i32, columns: i32 = 1): Matrix {
  const result = new Matrix(rows, columns);
  for (let i = 0; i < rows * columns; i++) result.values[i] = source[i];
  return result;
}

export function fromVec3(source: Vec3): Matrix {
  return fromFloats(changetype<Floats>(source), 3);
}

export function fromMat3(source: Mat3): Matrix {
  return fromFloats(changetype<Floats>(source), 3, 3);
}

export function fromQuaternion(source: Quaternion): Matrix {
  return fromFloats(changetype<Floats>(source), 4);
}

export function fromSymmetric(source: Symmetric, size: i32): Matrix {
  const result = new Matrix(size, size);
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) result.put(i, j, source.at(i, j));
  return result;
}

const convertedDcm = Mat3.reserve();

export function dcmOf(q: Quaternion): Matrix {
  q.toDcm(convertedDcm);
  return fromMat3(convertedDcm);
}

const DEFAULTS = floats(fromFloats(parameters.values, PARAMETER_COUNT));

export function restoreDefaultParameters(): void {
  parameters.values.copy(DEFAULTS, PARAMETER_COUNT);
  setCommissioning(true);
  derive();
  expectLengths(blank<Vec3>());
}

/** The 33 states of the thesis, which takes the hardware to be as stated. */
export function useThesisFilter(): void {
  restoreDefaultParameters();
  setCommissioning(false);
}

export function useInertia(inertia: Matrix): void {
  parameters.inertia_kg_m2.copy(mat3(inertia));
  derive();
}

export function useBaselines(baselines_B_m: Matrix): void {
  parameters.baselines_B_m.copy(mat3(baselines_B_m));
  derive();
  expectLengths(blank<Vec3>());
}
