import * as pointSolution from "../../../assembly/ambiguity/point-solution";
import * as refit from "../../../assembly/ambiguity/refit";
import * as resolver from "../../../assembly/ambiguity/resolver";
import { derive, parameters } from "../../../assembly/config/parameters";
import { P } from "../../../assembly/filter/covariance";
import * as estimate from "../../../assembly/filter/estimate";
import * as fixUpdate from "../../../assembly/filter/fix-update";
import { ALL_STATES, FAST_STATES, STATES } from "../../../assembly/filter/states";
import { copyRecord } from "../../../assembly/math/arrays";
import { Build, Equations, observe, plainVariant, SIGMA_M } from "../ambiguity/epoch";
import {
  fromMat3,
  mat3,
  restoreDefaultParameters,
  useBaselines,
  vec3,
  WAVELENGTH_M,
} from "../support/flight-values";
import { Matrix, matrix, turned } from "../support/matrix";
import { expectNear } from "../support/near";
import { Random } from "../support/random";
import { NON_PLANAR_ARRAY } from "../support/spacecraft";
import { expectFilterAt, Snapshot, startCorrelated } from "./correlated";
import { ATTITUDE, LENGTH, LINE_BIAS, RATE, UNKNOWN_LINE_BIAS_M } from "./dense-filter";

const AGE_S: f64 = 1.5;

class Circumstances {
  states: i32 = STATES;
  baselines: i32 = 0b111;
  /** The line biases are anywhere, and the filter knows that. */
  unknownLineBiases: bool = false;
  /** The lengths are far off, and the resolver has found that. */
  otherLengths: bool = false;
}

/** A fix as the resolver leaves it. The body has turned far since its epoch. */
class Fix {
  dcm_BI: Matrix;
  /** The array as the fix has it, with offsets from the line biases that the resolver expected. */
  build: Build = new Build();
  /** The fix less the filter's estimate, in the attitude, the lengths and the line biases. */
  apart: Matrix;

  constructor(random: Random, circumstances: Circumstances) {
    this.dcm_BI = random.dcm();
    this.apart = new Matrix(circumstances.states, 1);
    startCorrelated(random, circumstances.states);
    this.apart.putBlock(ATTITUDE, 0, random.vector(0.005));
    const expectedError_m = random.vector(0.01);
    resolver.expectArray(vec3(random.vector(0.05)), vec3(expectedError_m));
    for (let i = 0; i < 3; i++) {
      const lineApart_m = circumstances.unknownLineBiases
        ? random.uniform(-0.08, 0.08)
        : random.normal(0.003);
      if (circumstances.unknownLineBiases)
        P.add(LINE_BIAS + i, LINE_BIAS + i, UNKNOWN_LINE_BIAS_M ** 2);
      this.apart.put(LINE_BIAS + i, 0, lineApart_m);
      const lineBias_m = estimate.slowValue_m(LINE_BIAS + i) + lineApart_m;
      this.build.offset_m.put(i, 0, lineBias_m - resolver.lineBias_m[i]);

      const stated_m = fromMat3(parameters.baselines_B_m).row(i).norm();
      if (stated_m == 0) continue;
      this.apart.put(LENGTH + i, 0, random.normal(circumstances.otherLengths ? 0.1 : 0.003));
      const length_m = stated_m + estimate.slowValue_m(LENGTH + i) + this.apart.at(LENGTH + i);
      this.build.stretch.put(i, 0, length_m / stated_m);
      pointSolution.stretch.setComponent(i, length_m / (stated_m + expectedError_m.at(i)));
    }
    resolver.sky.copy(observe(random, this.dcm_BI, random.integer(6, 9), SIGMA_M, this.build), 9);
    for (let i = 0; i < resolver.sky.count; i++)
      resolver.sky.at(i).baselines = <u8>(
        (circumstances.baselines & (i < 5 ? 7 : random.integer(0, 7)))
      );
    refit.q_BI.setDcm(mat3(this.dcm_BI));
    copyRecord(refit.variant, plainVariant());
    refit.variant.freeLengths = circumstances.otherLengths;
    pointSolution.pin(0);
  }

  fuse(): void {
    fixUpdate.prepare();
    fixUpdate.fuse(vec3(this.apart.block(ATTITUDE, 0, 3, 1)), AGE_S);
  }

  /** All the epoch's phases at once, in information form and at a third of their weight. */
  fuseInto(filter: Snapshot): void {
    const equations = new Equations(resolver.sky, this.dcm_BI, this.build);
    const turn = equations.attitude.times(this.dcm_BI).times(filter.dcm_BI.transposed());
    const H = new Matrix(turn.rows, filter.P.rows);
    H.putBlock(0, ATTITUDE, turn);
    H.putBlock(0, RATE, turn.scaled(-AGE_S));
    H.putBlock(0, LENGTH, equations.lengths);
    H.putBlock(0, LINE_BIAS, equations.offsets);
    let weight = equations.weight.scaled(1.0 / 3);
    if (parameters.separate_clocks != 0) {
      const clocks = equations.offsets.transposed().around(weight).inverse();
      weight = weight.minus(weight.times(equations.offsets).around(clocks));
    }
    const innovations = equations.residuals.plus(H.times(this.apart));
    filter.P = filter.P.inverse().plus(H.transposed().around(weight)).inverse();
    const change = filter.P.times(H.transposed().times(weight.times(innovations)));
    filter.dcm_BI = turned(change.block(ATTITUDE, 0, 3, 1)).times(filter.dcm_BI);
    change.putBlock(ATTITUDE, 0, new Matrix(3, 1));
    filter.x = filter.x.plus(change);
  }
}

function expectLeastSquares(seed: i32, circumstances: Circumstances): void {
  const random = new Random(seed);
  for (let trial = 0; trial < 5; trial++) {
    const fix = new Fix(random, circumstances);
    const expected = new Snapshot();
    for (let i = 0; i < 3 && circumstances.otherLengths; i++) {
      const widened = expected.P.at(LENGTH + i, LENGTH + i) + NON_PLANAR_ARRAY.row(i).norm() ** 2;
      expected.P.put(LENGTH + i, LENGTH + i, widened);
    }
    fix.fuseInto(expected);
    fix.fuse();
    expectFilterAt(expected);
  }
}

describe("fusing a fix", () => {
  beforeEach(() => {
    restoreDefaultParameters();
    useBaselines(NON_PLANAR_ARRAY);
  });

  it("equals dense generalised least squares on its phases", () => {
    expectLeastSquares(1, {});
  });

  it("equals it with unknown line biases, and with the gyros' scale errors awake", () => {
    expectLeastSquares(2, { unknownLineBiases: true, states: ALL_STATES });
  });

  it("equals it with lengths that are not the stated ones", () => {
    expectLeastSquares(3, { unknownLineBiases: true, otherLengths: true });
  });

  it("equals it with a baseline unheard", () => {
    expectLeastSquares(4, { unknownLineBiases: true, baselines: 0b101 });
  });

  it("equals it on a lone baseline", () => {
    useBaselines(matrix(3, [0.6, 0.45, -0.1, 0, 0, 0, 0, 0, 0]));
    expectLeastSquares(5, { unknownLineBiases: true, baselines: 0b001 });
  });

  it("equals it with separate clocks, whose offsets say nothing", () => {
    parameters.separate_clocks = 1;
    derive();
    expectLeastSquares(6, {});
  });

  it("gives up a line bias that the fix contradicts, and keeps its whole wavelengths", () => {
    const fix = new Fix(new Random(7), {});
    const right_m =
      estimate.slowValue_m(LINE_BIAS + 2) + fix.apart.at(LINE_BIAS + 2) + WAVELENGTH_M;
    estimate.slow_m.set(LINE_BIAS + 2 - FAST_STATES, right_m + 0.07);
    fix.fuse();
    const sigma_m = sqrt(P.at(LINE_BIAS + 2, LINE_BIAS + 2));
    expect(sigma_m).toBeLessThan(0.01);
    expectNear(estimate.slowValue_m(LINE_BIAS + 2), right_m, 2 * sigma_m);
  });
});
