/** The thesis's trade figures: what each varies, and how to read it. */
import { GYRO_SUITES } from "../../formats/scenario/values.js";
import * as designs from "./designs.js";
import { type Design, INTERVALS_S, inTurn, LARGE_M, SMALL_M } from "./designs.js";
import {
  ATTITUDE,
  axisCurves,
  byAxis,
  type Curve,
  family,
  INTERVAL,
  type Study,
  TOTAL_ATTITUDE,
} from "./plots.js";

const TORQUE_NOISES = [1e-6, 1.2e-5, 1e-4, 3e-4, 1e-3, 1e-2];
const POOR = "poor gyros (bias 100 °/h, noise 0.75 °/√h)";
const BY_INTERVAL = { ...INTERVAL, values: INTERVALS_S };

function doublings(count: number): number[] {
  return Array.from({ length: count }, (_, at) => 2 ** at);
}

const GPS_INTERVAL: Study[] = [
  {
    figure: "4.5",
    topic: "GPS interval",
    title: "On a roof",
    caption: `A 0.6 m array that stands still, with good gyros. The filter is not told so: its rate walks by ${designs.ROOF_RATE_WALK} °/s/√s, a value that we chose. Up to a minute between updates costs little.`,
    compute: byAxis(doublings(7), designs.onRoof, true),
  },
  {
    figure: "4.6",
    topic: "GPS interval",
    title: "On a roof, with ever less GPS",
    caption:
      "The same, up to 34 minutes. The error after an update levels off at that of a single fix, but the gyros drift ever further before the next.",
    compute: byAxis(doublings(12), designs.onRoof, true),
  },
  {
    figure: "4.8",
    topic: "GPS interval",
    title: "In orbit: the flight module, simulated",
    caption:
      "One orbit for each point, with a moving sky, a 0.6 m array, good gyros and well-known dynamics. The module's own sigmas are averaged over the orbit; its true error, from that one orbit, scatters about their total.",
    compute: async (bench) => {
      const flights = await inTurn(INTERVALS_S, (each_s) =>
        bench.fly(designs.wellModelled(each_s)),
      );
      const error: Curve = {
        label: "true total error, RMS",
        mark: "rings",
        values: flights.map(({ rss_deg }) => rss_deg),
      };
      const curves = [...axisCurves(flights.map(({ sigma_deg }) => sigma_deg)), error];
      return { x: BY_INTERVAL, y: ATTITUDE, curves };
    },
  },
  {
    figure: "4.9",
    topic: "GPS interval",
    title: "In orbit: the covariance analysis",
    caption:
      "The same design on a frozen sky, with no simulated data. That it agrees with the simulation is what justifies the figures that follow.",
    compute: byAxis(INTERVALS_S, designs.wellModelled),
  },
];

function torqueStudies(figure: string, side_m: number): Study[] {
  const x = { label: "Unmodelled torque", unit: "N·m·√s", log: true, values: TORQUE_NOISES };
  const designAt = (torque_noise: number): Design => ({
    ...designs.poorlyAided(side_m, 1),
    torque_noise,
  });
  const members = [{ label: "total", designAt }];
  const common = { figure, topic: "Dynamics" };
  return [
    {
      ...common,
      title: `Attitude against unmodelled torque, ${side_m} m array`,
      caption: `GPS every second, and ${POOR}. Further right the dynamics tell the filter less, until GPS alone bounds the error.`,
      compute: family(x, TOTAL_ATTITUDE, members),
    },
    {
      ...common,
      title: `Rate against unmodelled torque, ${side_m} m array`,
      caption: "The same runs. The rate error keeps growing, towards the noise of one gyro sample.",
      compute: family(
        x,
        { label: "Total rate error, 1σ", unit: "°/s", log: true },
        members,
        (result) => result.rate_rss_deg_s,
      ),
    },
  ];
}

function modelAndInterval(figure: string, side_m: number): Study {
  const members = [1e-2, 1e-3, 1e-4, 1.2e-5].map((torque_noise) => ({
    label: `${torque_noise.toExponential()} N·m·√s`,
    designAt: (interval_s: number) => ({
      ...designs.poorlyAided(side_m, interval_s),
      torque_noise,
    }),
  }));
  return {
    figure,
    topic: "Dynamics",
    title: `Unmodelled torque and GPS interval, ${side_m} m array`,
    caption: `A curve for each level of unmodelled torque, with ${POOR}. The better the dynamics are known, the less GPS it takes.`,
    compute: family(BY_INTERVAL, TOTAL_ATTITUDE, members),
  };
}

function gyroAndInterval(figure: string, side_m: number): Study {
  const members = GYRO_SUITES.map(({ bias_deg_h, arw_deg_rt_h }, at) => ({
    label: `suite ${at + 1}: ${bias_deg_h} °/h, ${arw_deg_rt_h} °/√h`,
    designAt: (interval_s: number) => ({ side_m, interval_s, gyro: { suite: at + 1 } }),
  }));
  return {
    figure,
    topic: "Gyros",
    title: `Gyro quality and GPS interval, ${side_m} m array`,
    caption:
      "A curve for each grade of gyro, by its bias and its noise. A better gyro averages GPS noise over a longer time. Suite 1's bias and suite 7's noise are assumed.",
    compute: family(BY_INTERVAL, TOTAL_ATTITUDE, members),
  };
}

function failure(figure: string, title: string, caption: string, lost: Partial<Design>): Study {
  const compute = byAxis(INTERVALS_S, (interval_s) => ({ side_m: SMALL_M, interval_s, ...lost }));
  return { figure, topic: "Failures", title, caption, compute };
}

const FAILURE_CASES: Study = {
  figure: "5.4",
  topic: "Failures",
  title: "Nine states of health",
  caption:
    "A 1 m array with good gyros. Each working gyro helps, but only GPS is indispensable. Case 9 starts from 1° on each axis, with the gyros' biases unknown.",
  compute: async (bench) => {
    const cases = designs.FAILURE_CASES;
    const values = await inTurn(cases, async ({ design }) => (await bench.predict(design)).rss_deg);
    return {
      x: { label: "Case", unit: "", values: cases.map(({ name }, at) => `${at + 1}. ${name}`) },
      y: TOTAL_ATTITUDE,
      curves: [{ label: "total", values }],
    };
  },
};

const POWER: Study = {
  figure: "7.8",
  topic: "Power",
  title: "Power against GPS interval",
  caption:
    "The receiver sleeps between updates, and the gyros never do. The receiver's time awake is fitted to the thesis's 200 mW at 10 s, so that point confirms nothing.",
  compute: async (bench) => {
    const steps = (await bench.power(designs.BASELINE)).by_interval.filter(
      (step) => step.interval_s <= 300,
    );
    return {
      x: { ...INTERVAL, log: true, values: steps.map((step) => step.interval_s) },
      y: { label: "Mean power", unit: "mW" },
      curves: [
        { label: "GPS receiver", values: steps.map((step) => step.front_ends_mw + step.dsp_mw) },
        { label: "gyros", values: steps.map((step) => step.gyros_mw) },
        { label: "processor", values: steps.map((step) => step.ddp_mw) },
        { label: "total", values: steps.map((step) => step.total_mw) },
      ],
    };
  },
};

export const STUDIES: readonly Study[] = [
  ...GPS_INTERVAL,
  ...torqueStudies("4.10", SMALL_M),
  ...torqueStudies("4.11", LARGE_M),
  modelAndInterval("4.12", SMALL_M),
  modelAndInterval("4.14", LARGE_M),
  gyroAndInterval("4.13", SMALL_M),
  gyroAndInterval("4.15", LARGE_M),
  failure(
    "5.2",
    "All gyros working",
    "A 0.6 m array with good gyros: the case to compare the next three with.",
    {},
  ),
  failure(
    "5.2",
    "Pitch gyro out",
    "Only the dynamics carry the pitch between updates, so it suffers most when they are rare.",
    { gyro: designs.PITCH_OUT },
  ),
  failure(
    "5.2",
    "Pitch and yaw gyros out",
    "Yaw now drifts fastest, since the spacecraft has the least inertia about that axis.",
    { gyro: designs.PITCH_AND_YAW_OUT },
  ),
  failure(
    "5.6",
    "The far antenna lost",
    "The diagonal baseline is out. It lies along the roll axis, so it never saw roll; pitch loses most.",
    { use: designs.DIAGONAL_OUT },
  ),
  FAILURE_CASES,
  POWER,
];
