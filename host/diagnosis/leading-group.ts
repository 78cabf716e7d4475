/** The checks of the wiring take one offset and one wavelength, so they hear one group of satellites. */
import type { ReceiverSample, SatelliteSample } from "../formats/samples.js";
import { firstCarriers, grouped, groupOf, MAIN_GROUP } from "../scoring/offset-groups.js";

/** A change of group costs the checks a span, so another must have this many more phases. */
const LOYALTY = 2;

export class LeadingGroup {
  private leader: string = MAIN_GROUP;

  constructor(private readonly separateClocks: boolean) {}

  /** The epoch with that group's satellites alone. */
  of(epoch: ReceiverSample): ReceiverSample {
    const keyOf = (sample: SatelliteSample): string => groupOf(sample, this.separateClocks);
    const worth = (group: SatelliteSample[]): number =>
      group.filter(({ phase_cyc }) => phase_cyc.some((cycles) => cycles !== null)).length +
      (keyOf(group[0]) === this.leader ? LOYALTY : 0);
    const groups = grouped(firstCarriers(epoch), keyOf);
    const satellites = groups.sort((a, b) => worth(b) - worth(a)).at(0) ?? [];
    if (satellites.length > 0) this.leader = keyOf(satellites[0]);
    return { ...epoch, satellites };
  }
}
