/** attitude.aem: the valid attitudes, in segments inside which a reader may interpolate. */
import type { Observation } from "../scoring/observation.js";
import { DEG_PER_RAD, S_PER_DAY, US_PER_S } from "../common/constants.js";
import { geodeticLatitude_rad } from "../common/geodesy.js";
import { fromEuler, multiply } from "../common/quaternion.js";
import { type Quaternion, triple, type Vec3 } from "../common/vector.js";
import { type AemRecord, AemWriter } from "../formats/aem-writer.js";
import type { OutputFolder } from "../formats/output-folder.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { LIMITS } from "../link/definitions/limits.js";
import { OUTPUT_FILES } from "./output-names.js";

/** A segment states its end before its data, so it waits in memory. This bounds it. */
const DAY_OF_RECORDS = (S_PER_DAY * US_PER_S) / LIMITS.TICK_US;

/** The frame A of the message. */
interface Reference {
  name: string;
  /** The turn from it to the navigation frame; absent for GCRF, which the module reports itself. */
  q_NA?: Quaternion;
  comment: string;
}

const LVLH: Reference = {
  name: "LVLH_ROTATING",
  q_NA: [0, 0, 0, 1],
  comment: "Frame A: z to the Earth's centre, y against the orbit's angular momentum.",
};

const GCRF: Reference = {
  name: "GCRF",
  comment: "Frame A: as the flight module computes it, without polar motion.",
};

export class AemFile {
  private writer?: AemWriter;
  /** On the roof, unknown until the first position fix. */
  private reference: Reference | null;
  private records: AemRecord[] = [];
  private worstSigma_rad: Vec3 = [0, 0, 0];
  private resets: number = 0;

  constructor(
    private readonly folder: OutputFolder,
    private readonly scenario: Scenario,
    private readonly maxRecords: number = DAY_OF_RECORDS,
  ) {
    const local = scenario.frame === "rooftop" ? null : LVLH;
    this.reference = scenario.aem.frame === "gcrf" ? GCRF : local;
    // A message needs a segment, so a run with no valid attitude writes none.
    folder.supersede(OUTPUT_FILES.aem);
  }

  write({ time_us, attitude, q_BN, q_BG, sigma_rad, navigation }: Observation): void {
    const isEarthFixed = this.reference !== LVLH && this.reference !== GCRF;
    if (isEarthFixed && navigation && navigation.status !== "unknown") {
      this.reference = earthFixed(navigation.position_E_m);
    }
    const q_NA = this.reference?.q_NA;
    const q_BA = q_NA ? multiply(q_BN, q_NA) : q_BG;
    if (!attitude.valid || !this.reference || !q_BA) return this.endSegment();
    if (attitude.resets !== this.resets) this.endSegment();
    this.resets = attitude.resets;
    // The last record comes again, so that the two segments leave no gap.
    if (this.records.length === this.maxRecords) this.endSegment(this.records.slice(-1));
    this.records.push({ time_us, q_BA });
    this.worstSigma_rad = triple((axis) => Math.max(this.worstSigma_rad[axis], sigma_rad[axis]));
  }

  close(): void {
    this.endSegment();
  }

  private endSegment(carried: AemRecord[] = []): void {
    const { records, reference } = this;
    const { worstSigma_rad } = this;
    this.records = carried;
    this.worstSigma_rad = [0, 0, 0];
    // Nothing can be interpolated in one record, and Orekit refuses a whole file for such a segment.
    if (records.length < 2 || !reference) return;
    const sigmas = worstSigma_rad.map((sigma_rad) => (sigma_rad * DEG_PER_RAD).toFixed(3));
    const comments = [
      reference.comment,
      `Largest 1-sigma error about body x, y, z: ${sigmas.join(", ")} deg.`,
    ];
    this.writer ??= new AemWriter(
      this.folder.open(OUTPUT_FILES.aem),
      this.scenario.aem,
      new Date(),
    );
    this.writer.write({ frame: reference.name, comments, records });
  }
}

/**
 * CCSDS has no name for north-east-down, which needs a place to mean anything. GPS's Earth-fixed
 * frame agrees with the ITRF to centimetres, and the module's own position undoes its own turn.
 */
function earthFixed(position_E_m: readonly number[]): Reference {
  const latitude_rad = geodeticLatitude_rad(position_E_m);
  const longitude_rad = Math.atan2(position_E_m[1], position_E_m[0]);
  const [north, east] = [latitude_rad, longitude_rad].map((angle) =>
    (angle * DEG_PER_RAD).toFixed(4),
  );
  return {
    name: "ITRF2014",
    q_NA: fromEuler([0, -Math.PI / 2 - latitude_rad, longitude_rad]),
    comment: `Turned from north-east-down at geodetic latitude ${north}, longitude ${east} deg.`,
  };
}
