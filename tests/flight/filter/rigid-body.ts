import { identity, crossMatrix, Matrix } from "../support/matrix";

/** Euler's equation and Poisson's, in steps so short that the integration adds no error. */
export class RigidBody {
  dcm_BI: Matrix = identity(3);
  omega_B: Matrix = new Matrix(3, 1);
  control_B: Matrix = new Matrix(3, 1);
  /** Their momentum, which is constant. */
  wheels_B: Matrix = new Matrix(3, 1);
  nadir_I: Matrix = new Matrix(3, 1);
  gradient_s2: f64 = 0;
  private readonly inverseInertia: Matrix;

  constructor(private readonly inertia: Matrix) {
    this.inverseInertia = inertia.inverse();
  }

  acceleration(dcm_BI: Matrix, omega_B: Matrix): Matrix {
    const nadir_B = dcm_BI.times(this.nadir_I);
    const gravity = nadir_B.cross(this.inertia.times(nadir_B)).scaled(this.gradient_s2);
    const gyroscopic = omega_B.cross(this.inertia.times(omega_B).plus(this.wheels_B));
    return this.inverseInertia.times(this.control_B.plus(gravity).minus(gyroscopic));
  }

  advance(interval_s: f64): void {
    const STEPS = 16;
    const h = interval_s / STEPS;
    let state = new Matrix(3, 4);
    state.putBlock(0, 0, this.dcm_BI);
    state.putBlock(0, 3, this.omega_B);
    for (let step = 0; step < STEPS; step++) {
      const k1 = this.slope(state);
      const k2 = this.slope(state.plus(k1.scaled(h / 2)));
      const k3 = this.slope(state.plus(k2.scaled(h / 2)));
      const k4 = this.slope(state.plus(k3.scaled(h)));
      const weighted = k1.plus(k4).plus(k2.plus(k3).scaled(2));
      state = state.plus(weighted.scaled(h / 6));
    }
    this.dcm_BI = state.block(0, 0, 3, 3);
    this.omega_B = state.column(3);
  }

  /** The state is the direction cosines with the rate beside them. */
  private slope(state: Matrix): Matrix {
    const slope = crossMatrix(state.column(3)).times(state).scaled(-1);
    slope.putBlock(0, 3, this.acceleration(state.block(0, 0, 3, 3), state.column(3)));
    return slope;
  }
}
