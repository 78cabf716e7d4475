/** Differential carrier phase, with the errors of section 2.2 of the thesis (2.12). */
import { L1_WAVELENGTH_M, M_PER_MM, RAD_PER_DEG } from "../common/constants.js";
import { clamp, roundTo } from "../common/numbers.js";
import { Random } from "../common/random.js";
import { add, addScaled, dot, scale, triple, unit, type Vec3 } from "../common/vector.js";
import type { Reading } from "../formats/samples.js";
import { boresight_B } from "../formats/scenario/boresight.js";
import type { Scenario } from "../formats/scenario/schema.js";
import {
  baselines_m,
  lengthTau_s,
  lineBiasTau_s,
  noiseTable_m,
} from "../formats/scenario/values.js";
import { evaluateMap } from "./bias-map.js";
import { Cables } from "./cables.js";
import { correlatedDraw, type Draw, MarkovTriple } from "./markov.js";
import { elevationOf } from "./visibility.js";

export interface Sighting {
  prn: number;
  sight_B: Vec3;
}

/** What lasts for as long as a satellite is reported at every epoch. */
interface Pass {
  integers_cyc: Vec3;
  correlatedNoise: MarkovTriple;
}

type Phases = [Reading, Reading, Reading];

const MAX_INTEGER_CYC = 1000;
const MILLISECOND_CYC = 1_575_420;
const STEPS_PER_CYCLE = 1e5;
const TABLE_STEP_RAD = 10 * RAD_PER_DEG;

export class Interferometer {
  /** As built, which is not quite as stated. */
  private readonly baselines_B_m: Vec3[];
  private readonly boresight_B: Vec3;
  private readonly whiteTable_m: number[];
  private readonly correlatedTable_m: number[];
  private readonly lineBias: MarkovTriple;
  private readonly stretch: MarkovTriple;
  private readonly drawWhite: Draw;
  private readonly drawCorrelated: Draw;
  private readonly integers: Random;
  private readonly clocks: Random;
  private readonly cables: Cables;
  private passes = new Map<number, Pass>();

  constructor(private readonly scenario: Scenario) {
    const { seed, gps, truth } = scenario;
    const draw = (stream: string, correlation: number = gps.baseline_correlation): Draw =>
      correlatedDraw(new Random(seed, stream), correlation);

    this.baselines_B_m = baselines_m(scenario).map((stated_m, index) =>
      addScaled(stated_m, truth.baseline_error_mm?.[index] ?? [0, 0, 0], M_PER_MM),
    );
    this.boresight_B = boresight_B(scenario);
    this.whiteTable_m = noiseTable_m(gps.white_noise_mm);
    this.correlatedTable_m = noiseTable_m(gps.correlated_noise_mm);
    this.lineBias = new MarkovTriple(lineBiasTau_s(scenario), draw("line bias"));
    this.stretch = new MarkovTriple(lengthTau_s(scenario), draw("baseline length", 0));
    this.drawWhite = draw("white phase noise");
    this.drawCorrelated = draw("correlated phase noise");
    this.integers = new Random(seed, "integers");
    this.clocks = new Random(seed, "separate clocks");
    this.cables = new Cables(scenario);
  }

  /** One epoch's phases in cycles, for each sighting; null for a baseline that the array lacks. */
  measure(time_s: number, sightings: readonly Sighting[]): Phases[] {
    const { line_bias_mm, line_bias_sigma_mm, length_sigma_mm } = this.scenario.array;
    const calibrated_mm = add(line_bias_mm, this.cables.lineBias_mm(time_s));
    const lineBias_mm = addScaled(calibrated_mm, this.lineBias.advance(time_s), line_bias_sigma_mm);
    const stretch_m = scale(this.stretch.advance(time_s), length_sigma_mm * M_PER_MM);
    const stretched_B_m = this.baselines_B_m.map((baseline_m, index) =>
      addScaled(baseline_m, unit(baseline_m), stretch_m[index]),
    );
    const offsets_cyc = this.clockOffsets_cyc();

    const earlier = this.passes;
    this.passes = new Map();
    return sightings.map(({ prn, sight_B }) => {
      const pass = earlier.get(prn) ?? this.startPass(time_s);
      this.passes.set(prn, pass);
      const noise_m = this.noise_m(time_s, pass, elevationOf(sight_B, this.boresight_B));
      return triple((index) => {
        if (index >= stretched_B_m.length) return null;
        const bias_m = (lineBias_mm[index] + this.mappedBias_mm(index, sight_B)) * M_PER_MM;
        const path_m = dot(stretched_B_m[index], sight_B) + bias_m + noise_m[index];
        const arbitrary_cyc = pass.integers_cyc[index] + offsets_cyc[index];
        return roundTo(path_m / L1_WAVELENGTH_M + arbitrary_cyc, STEPS_PER_CYCLE);
      });
    });
  }

  /** Separate receivers sample together here, but their clocks may be a millisecond apart. */
  private clockOffsets_cyc(): Vec3 {
    if (!this.scenario.array.separate_clocks) return [0, 0, 0];
    return triple(() => (2 * this.clocks.uniform() - 1) * MILLISECOND_CYC);
  }

  private startPass(time_s: number): Pass {
    return {
      integers_cyc: triple(() => Math.round((2 * this.integers.uniform() - 1) * MAX_INTEGER_CYC)),
      correlatedNoise: new MarkovTriple(
        this.scenario.gps.correlated_tau_s,
        this.drawCorrelated,
        time_s,
      ),
    };
  }

  private noise_m(time_s: number, pass: Pass, elevation_rad: number): Vec3 {
    const white_m = scale(this.drawWhite(), atElevation(this.whiteTable_m, elevation_rad));
    const correlatedSigma_m = atElevation(this.correlatedTable_m, elevation_rad);
    return addScaled(white_m, pass.correlatedNoise.advance(time_s), correlatedSigma_m);
  }

  private mappedBias_mm(baseline: number, sight_B: Vec3): number {
    const { array, truth } = this.scenario;
    const valueOf = (maps_mm?: number[][]): number =>
      maps_mm ? evaluateMap(maps_mm[baseline], sight_B) : 0;
    return valueOf(array.bias_map_mm) + valueOf(truth.multipath_map_mm);
  }
}

/** Linear between the entries, and level below the first. */
export function atElevation(table: readonly number[], elevation_rad: number): number {
  const position = clamp(elevation_rad / TABLE_STEP_RAD, 0, table.length - 1);
  const below = Math.min(Math.floor(position), table.length - 2);
  return table[below] + (table[below + 1] - table[below]) * (position - below);
}
