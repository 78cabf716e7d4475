/** What the thesis concludes in words, each put to a test of ours. */
import { norm, subtract, type Vec3 } from "../../common/vector.js";
import { type Mark, TOLERANCE } from "./claims.js";
import * as designs from "./designs.js";
import {
  BASELINE,
  type Bench,
  type Design,
  INTERVALS_S,
  inTurn,
  LARGE_M,
  SMALL_M,
} from "./designs.js";

export interface Statement {
  name: string;
  section: string;
  /** Our figures, and the test where the words leave it open. */
  evidence: string;
  mark: Mark;
}

type Finding = [holds: boolean, evidence: string];
type Test = [section: string, name: string, test: (bench: Bench) => Promise<Finding>];

const [ROLL, PITCH, YAW] = [0, 1, 2];
/** The thesis's own measure of a change that does not matter. */
const SMALL_CHANGE_DEG = 0.05;
const AGREEMENT = 0.15;
const SMALL: Design = { ...BASELINE, side_m: SMALL_M };

const deg = (angle_deg: number): string => `${angle_deg.toFixed(3)}°`;
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const axes = ([roll, pitch, yaw]: Vec3): string =>
  `roll ${deg(roll)}, pitch ${deg(pitch)}, yaw ${deg(yaw)}`;
const exceeds = (a: number, b: number): boolean => a > b * (1 + TOLERANCE);
const total = async (bench: Bench, design: Design): Promise<number> =>
  (await bench.predict(design)).rss_deg;

function ofAxes(design: Design, holds: (sigma_deg: Vec3) => boolean): Test[2] {
  return async (bench) => {
    const { sigma_deg } = await bench.predict(design);
    return [holds(sigma_deg), axes(sigma_deg)];
  };
}

/** `holds` gets how much each axis's sigma grows. */
function ofChange(
  from: Design,
  change: Partial<Design>,
  holds: (growth_deg: Vec3) => boolean,
): Test[2] {
  return async (bench) => {
    const [was, is] = await inTurn([from, { ...from, ...change }], (design) =>
      bench.predict(design),
    );
    const growth_deg = subtract(is.sigma_deg, was.sigma_deg);
    return [holds(growth_deg), `worse by: ${axes(growth_deg)}`];
  };
}

function ofResets(design: Design, holds: (resets: number) => boolean): Test[2] {
  return async (bench) => {
    const { resets, rss_deg } = await bench.fly(design);
    return [holds(resets), `simulated: ${resets} resets, and an error of ${deg(rss_deg)}`];
  };
}

const TESTS: Test[] = [
  [
    "4.2.2",
    "On the roof, the error grows little from GPS every 1 s to every 64 s",
    async (bench) => {
      const [often, seldom] = await inTurn([1, 64], (each_s) =>
        total(bench, designs.onRoof(each_s)),
      );
      return [
        seldom - often < SMALL_CHANGE_DEG,
        `${deg(often)} to ${deg(seldom)}; little is under ${SMALL_CHANGE_DEG}°`,
      ];
    },
  ],
  [
    "4.2.2",
    "On the roof, the filter resets with GPS every 128 s",
    ofResets(designs.onRoof(128), (resets) => resets > 0),
  ],
  [
    "4.2.2",
    "Yaw is known better than roll or pitch",
    ofAxes(SMALL, (sigma) => exceeds(Math.min(sigma[ROLL], sigma[PITCH]), sigma[YAW])),
  ],
  [
    "4.2.2",
    "The covariance analysis agrees with the filter's own sigmas in a simulation",
    async (bench) => {
      const gaps = await inTurn(INTERVALS_S.map(designs.wellModelled), async (design) =>
        Math.abs(
          (await bench.predict(design)).rss_mean_deg / norm((await bench.fly(design)).sigma_deg) -
            1,
        ),
      );
      const worst = Math.max(...gaps);
      return [
        worst <= AGREEMENT,
        `totals at most ${percent(worst)} apart, from 1 s to 80 s; to agree is ${percent(AGREEMENT)}`,
      ];
    },
  ],
  [
    "4.3",
    "The error in orbit is smaller than on the roof",
    async (bench) => {
      const [orbit, roof] = await inTurn([designs.wellModelled(1), designs.onRoof(1)], (each) =>
        total(bench, each),
      );
      return [
        exceeds(roof, orbit),
        `${deg(orbit)} in orbit, ${deg(roof)} on the roof; the thesis gave its roof more multipath, by an amount that it does not state`,
      ];
    },
  ],
  [
    "5.2.1",
    "Roll is known worse than pitch",
    ofAxes(SMALL, (sigma) => exceeds(sigma[ROLL], sigma[PITCH])),
  ],
  [
    "5.2.1",
    "Without the pitch gyro, pitch suffers most as GPS goes from every 1 s to every 80 s",
    ofChange({ ...SMALL, interval_s: 1, gyro: designs.PITCH_OUT }, { interval_s: 80 }, (growth) =>
      exceeds(growth[PITCH], Math.max(growth[ROLL], growth[YAW])),
    ),
  ],
  [
    "5.2.1",
    "Without the pitch and yaw gyros, yaw is still better than pitch with GPS every 1 s",
    ofAxes({ ...SMALL, interval_s: 1, gyro: designs.PITCH_AND_YAW_OUT }, (sigma) =>
      exceeds(sigma[PITCH], sigma[YAW]),
    ),
  ],
  [
    "5.2.1",
    "Without the pitch and yaw gyros, yaw is worse than pitch with GPS every 80 s",
    ofAxes({ ...SMALL, interval_s: 80, gyro: designs.PITCH_AND_YAW_OUT }, (sigma) =>
      exceeds(sigma[YAW], sigma[PITCH]),
    ),
  ],
  [
    "5.2.1",
    "Even one gyro improves on GPS alone",
    async (bench) => {
      const [one, none] = await inTurn([designs.PITCH_AND_YAW_OUT, designs.NO_GYROS], (gyro) =>
        total(bench, { ...BASELINE, gyro }),
      );
      return [exceeds(none, one), `${deg(one)} with the roll gyro, ${deg(none)} with none`];
    },
  ],
  [
    "5.2.1",
    "Without GPS the system is useless",
    async (bench) => {
      const { design } = designs.FAILURE_CASES[8];
      const covariance = { ...design.more?.covariance, initial_attitude_deg: 0 };
      const error_deg = await total(bench, { ...design, more: { covariance } });
      return [
        error_deg > 0.5,
        `${deg(error_deg)} an hour after a perfect start; the thesis's missions need 0.5°`,
      ];
    },
  ],
  [
    "5.2.2",
    "Losing the pitch gyro halfway round the orbit causes no reset",
    ofResets(
      { ...SMALL, more: { faults: [{ kind: "gyro_silent", at_s: 3480, gyro: 2 }] } },
      (resets) => resets === 0,
    ),
  ],
  [
    "5.2.3",
    "Losing the diagonal baseline harms pitch most, yaw less, and roll not at all",
    ofChange(
      SMALL,
      { use: designs.DIAGONAL_OUT },
      (growth) => exceeds(growth[PITCH], growth[YAW]) && growth[ROLL] < TOLERANCE * growth[YAW],
    ),
  ],
  [
    "5.2.4",
    "An orbit without that baseline needs no reset",
    ofResets({ ...SMALL, use: designs.DIAGONAL_OUT }, (resets) => resets === 0),
  ],
  [
    "7.2",
    "At equal power, three antennas do slightly better than four",
    async (bench) => {
      const three = await total(bench, { ...BASELINE, use: designs.DIAGONAL_OUT, interval_s: 7.5 });
      const four = await total(bench, BASELINE);
      return [
        three < four,
        `${deg(three)} with three corners of the square every 7.5 s, ${deg(four)} with four every 10 s`,
      ];
    },
  ],
  [
    "8.1",
    "The bound of 0.28° for poor gyros and model holds up to GPS every 30 s",
    async (bench) => {
      const error_deg = await total(bench, designs.poorlyAided(LARGE_M, 30));
      return [!exceeds(error_deg, 0.28), `${deg(error_deg)} at 30 s`];
    },
  ],
];

export function checkStatements(bench: Bench): Promise<Statement[]> {
  return inTurn(TESTS, async ([section, name, test]): Promise<Statement> => {
    const [holds, evidence] = await test(bench);
    return { name, evidence, mark: holds ? "predicted" : "not reproduced", section };
  });
}
