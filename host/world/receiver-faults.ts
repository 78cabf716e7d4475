/** What the scenario's faults do to the receiver's epochs. Satellites come highest first. */
import { L1_WAVELENGTH_M, M_PER_MM } from "../common/constants.js";
import { Random } from "../common/random.js";
import type { SatelliteSample } from "../formats/samples.js";
import {
  type AntennaFault,
  type Fault,
  type FaultOf,
  isActive,
  rampShare,
  streamName,
} from "../formats/scenario/faults.js";
import type { Scenario } from "../formats/scenario/schema.js";

const CYCLES_PER_MM = M_PER_MM / L1_WAVELENGTH_M;
const MAX_SLIP_CYC = 5;
const MASTER = 0;
const BASELINES = [0, 1, 2];

export class ReceiverFaults {
  private readonly injections: Injection[];

  constructor(private readonly scenario: Scenario) {
    this.injections = scenario.faults.map(
      (fault) => new Injection(fault, new Random(scenario.seed, streamName(fault))),
    );
  }

  /** How many satellites the receiver can report. */
  capacity(time_s: number): number {
    let most = this.scenario.gps.max_satellites;
    for (const fault of this.scenario.faults) {
      if (!isActive(fault, time_s)) continue;
      if (fault.kind === "gps_outage") most = 0;
      if (fault.kind === "few_satellites") most = Math.min(most, fault.count);
    }
    return most;
  }

  distort(time_s: number, satellites: SatelliteSample[]): void {
    for (const injection of this.injections) injection.apply(time_s, satellites);
  }
}

/** One fault, with what it remembers between epochs. */
class Injection {
  private victimPrn: number | undefined;
  /** By PRN, for each baseline. */
  private slips_cyc = new Map<number, number[]>();

  constructor(
    private readonly fault: Fault,
    private readonly random: Random,
  ) {}

  apply(time_s: number, satellites: SatelliteSample[]): void {
    const { fault } = this;
    const active = isActive(fault, time_s);
    // An integer that has slipped stays so after the fault ends.
    if (fault.kind === "cycle_slips") this.slip(active ? fault.probability : 0, satellites);
    if (!active) return;

    if ("antenna" in fault) {
      for (const satellite of satellites) this.spoilAntenna(fault, time_s, satellite);
    } else if (fault.kind === "half_cycle") {
      this.addHalfCycles(fault, satellites);
    } else if (fault.kind === "phase_outliers") {
      for (const satellite of satellites) this.addOutliers(fault.probability, satellite);
    } else if (fault.kind === "pseudorange") {
      for (const satellite of this.victim(fault.prn, satellites)) {
        if (satellite.pseudorange_m !== null) satellite.pseudorange_m += fault.error_m;
      }
    }
  }

  /** A phase is the slave's less the master's, so the master's error is in every baseline. */
  private spoilAntenna(fault: AntennaFault, time_s: number, satellite: SatelliteSample): void {
    const error_cyc = this.antennaError_cyc(fault, time_s);
    const isMaster = fault.antenna === MASTER;
    for (const baseline of isMaster ? BASELINES : [fault.antenna - 1]) {
      if (error_cyc === null) satellite.phase_cyc[baseline] = null;
      else shift(satellite, baseline, isMaster ? -error_cyc : error_cyc);
    }
  }

  private antennaError_cyc(fault: AntennaFault, time_s: number): number | null {
    switch (fault.kind) {
      case "antenna_silent":
        return null;
      case "antenna_junk":
        return this.random.uniform() - 0.5;
      case "antenna_noisy":
        return fault.noise_mm * CYCLES_PER_MM * this.random.normal();
      case "antenna_bias":
        return fault.bias_mm * CYCLES_PER_MM * rampShare(fault, time_s);
    }
  }

  private addHalfCycles(fault: FaultOf<"half_cycle">, satellites: SatelliteSample[]): void {
    const scattered = fault.prn === undefined && fault.probability < 1;
    for (const satellite of scattered ? satellites : this.victim(fault.prn, satellites)) {
      for (const baseline of fault.baseline === undefined ? BASELINES : [fault.baseline - 1]) {
        if (!this.random.chance(fault.probability)) continue;
        shift(satellite, baseline, 0.5);
        if (fault.flagged) satellite.half_cycle |= 1 << baseline;
      }
    }
  }

  private addOutliers(probability: number, satellite: SatelliteSample): void {
    for (const baseline of BASELINES) {
      if (this.random.chance(probability)) shift(satellite, baseline, this.random.uniform() - 0.5);
    }
  }

  private slip(probability: number, satellites: SatelliteSample[]): void {
    const earlier_cyc = this.slips_cyc;
    this.slips_cyc = new Map();
    for (const satellite of satellites) {
      const slips_cyc = earlier_cyc.get(satellite.prn) ?? [0, 0, 0];
      this.slips_cyc.set(satellite.prn, slips_cyc);
      for (const baseline of BASELINES) {
        if (this.random.chance(probability)) {
          const size_cyc = 1 + Math.floor(this.random.uniform() * MAX_SLIP_CYC);
          slips_cyc[baseline] += this.random.chance(0.5) ? size_cyc : -size_cyc;
        }
        shift(satellite, baseline, slips_cyc[baseline]);
      }
    }
  }

  /** The satellite named, if it is in view; else the highest, kept until it is lost. */
  private victim(prn: number | undefined, satellites: SatelliteSample[]): SatelliteSample[] {
    if (!satellites.some((satellite) => satellite.prn === this.victimPrn)) {
      this.victimPrn = prn ?? satellites.at(0)?.prn;
    }
    return satellites.filter((satellite) => satellite.prn === this.victimPrn);
  }
}

function shift({ phase_cyc }: SatelliteSample, baseline: number, by_cyc: number): void {
  const phase = phase_cyc[baseline];
  if (phase !== null) phase_cyc[baseline] = phase + by_cyc;
}
