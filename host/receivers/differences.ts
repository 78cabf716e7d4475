/** The epoch that one receiver with all the antennas would have given at the master's instant. */
import { L1_WAVELENGTH_M, SPEED_OF_LIGHT_M_S, US_PER_S } from "../common/constants.js";
import { triple } from "../common/vector.js";
import type { ReceiverSample, SatelliteSample } from "../formats/samples.js";
import { phaseSteps_m, type TimedEpoch } from "./phase-steps.js";
import type { Bracket, Meeting } from "./receiver-array.js";
import { between_s, modelledRange_m, robustly, type Tracked } from "./reception.js";

interface Phase {
  phase_cyc: number;
  halfCycle: boolean;
}

/** Over this, an antenna on a turntable moves by millimetres, and the orbits alone will do. */
const SIMULTANEOUS_S = 0.025;
/** A step of phase is a slip if it stands out from the others' by more than all of these together. */
const SLIP_SPREADS = 6;
const SLIP_M = 0.06;
const AIR_RATE_M_S = 0.01;

export function differences(meeting: Meeting, minCn0_db_hz: number): ReceiverSample {
  const { time_us, master } = meeting;
  const slaves = meeting.slaves.map((slave) => slave && phasesAt(master, slave, minCn0_db_hz));
  // The epoch is tagged with its true instant, so the pseudoranges lose the clock's error too.
  const clock_m = ((master.tag_us - time_us) / US_PER_S) * SPEED_OF_LIGHT_M_S;
  const satellites = master.satellites.map((own): SatelliteSample => {
    const { prn, pseudorange_m, doppler_hz, cn0_db_hz } = own;
    const own_cyc = own.lostLock ? null : own.phase_cyc;
    let half_cycle = 0;
    const phase_cyc = triple((baseline) => {
      const other = slaves.at(baseline)?.get(prn);
      if (own_cyc === null || !other) return null;
      if (own.halfCycle || other.halfCycle) half_cycle |= 1 << baseline;
      // RINEX phase grows with range, and a baseline towards the satellite shortens the slave's.
      return own_cyc - other.phase_cyc;
    });
    return {
      prn,
      pseudorange_m: pseudorange_m === null ? null : pseudorange_m - clock_m,
      range_rate_m_s: doppler_hz === null ? null : -doppler_hz * L1_WAVELENGTH_M,
      ...{ cn0_db_hz, phase_cyc, half_cycle },
    };
  });
  // Nearest is highest: the feed keeps the first twelve where it has no strengths to go by.
  const range_m = ({ pseudorange_m }: SatelliteSample): number => pseudorange_m ?? Number.MAX_VALUE;
  return { time_us, satellites: satellites.sort((a, b) => range_m(a) - range_m(b)) };
}

/**
 * Carries a slave's phases from its nearest epoch to the master's instant. The orbits give the
 * change of range, and the little that they miss is interpolated.
 */
function phasesAt(master: TimedEpoch, bracket: Bracket, minCn0_db_hz: number): Map<number, Phase> {
  const { near } = bracket;
  const reach_s = between_s(near, master);
  const rates_m_s = unmodelledRates_m_s(bracket);
  const phases = new Map<number, Phase>();
  for (const { prn, phase_cyc, lostLock, halfCycle, cn0_db_hz, orbit } of near.satellites) {
    const rate_m_s = rates_m_s.get(prn) ?? (Math.abs(reach_s) <= SIMULTANEOUS_S ? 0 : null);
    const isWeak = cn0_db_hz !== null && cn0_db_hz < minCn0_db_hz;
    if (phase_cyc === null || lostLock || isWeak || rate_m_s === null) continue;
    const moved_m =
      modelledRange_m(orbit, master, near.position_E_m) -
      modelledRange_m(orbit, near, near.position_E_m) +
      rate_m_s * reach_s;
    phases.set(prn, { phase_cyc: phase_cyc + moved_m / L1_WAVELENGTH_M, halfCycle });
  }
  return phases;
}

/** For the satellites whose phase is unbroken across the bracket, less what is common to them. */
function unmodelledRates_m_s({ near, far }: Bracket): Map<number, number> {
  if (!far) return new Map();
  const [from, to] = between_s(near, far) > 0 ? [near, far] : [far, near];
  const span_s = between_s(from, to);
  const isUnbroken = ({ prn, lostLock, halfCycle }: Tracked): boolean =>
    !lostLock && from.satellites.some((one) => one.prn === prn && one.halfCycle === halfCycle);
  const steps_m = [...phaseSteps_m(from, { ...to, satellites: to.satellites.filter(isUnbroken) })];
  const { centre, spread } = robustly(steps_m.map(([, step_m]) => step_m));
  const limit_m = SLIP_SPREADS * spread + SLIP_M + AIR_RATE_M_S * span_s;
  return new Map(
    steps_m
      .filter(([, step_m]) => Math.abs(step_m - centre) <= limit_m)
      .map(([prn, step_m]) => [prn, (step_m - centre) / span_s]),
  );
}
