/** Writes an ephemeris as RTCM's message, and as its satellite's own in RXM-SFRBX. */
import { prnOf, type System, systemOf } from "../../../host/common/satellites.js";
import type { Ephemeris } from "../../../host/formats/rinex/navigation.js";
import { bytesOf, CRC24Q, field, remainder } from "./bit-text.js";
import { rtcmFrame, ubxFrame } from "./frames.js";
import { GNSS_IDS } from "./measurements.js";

type Scale = [width: number, unit: number];
type Extras = Record<string, number>;

const SEMICIRCLE = 3.1415926535898;
const ANGLE: Scale = [32, SEMICIRCLE / 2 ** 31];
const SCALES: Record<"G" | "E" | "C", Record<string, Scale>> = {
  G: {
    ...{ time: [16, 16], turn: [16, 2 ** -29], reach: [16, 2 ** -5], tgd: [8, 2 ** -31] },
    ...{ af0: [22, 2 ** -31], af1: [16, 2 ** -43], af2: [8, 2 ** -55] },
  },
  E: {
    ...{ time: [14, 60], turn: [16, 2 ** -29], reach: [16, 2 ** -5], tgd: [10, 2 ** -32] },
    ...{ af0: [31, 2 ** -34], af1: [21, 2 ** -46], af2: [6, 2 ** -59] },
  },
  C: {
    ...{ time: [17, 8], turn: [18, 2 ** -31], reach: [18, 2 ** -6], tgd: [10, 1e-10] },
    ...{ af0: [24, 2 ** -33], af1: [22, 2 ** -50], af2: [11, 2 ** -66] },
  },
};

function scalesOf(system: System): Record<string, [keyof Ephemeris, Scale]> {
  const { time, turn, reach, tgd, af0, af1, af2 } = SCALES[system === "J" ? "G" : system];
  const rate = (width: number): Scale => [width, SEMICIRCLE / 2 ** 43];
  return {
    ...{
      toe: ["reference_s", time],
      toc: ["clock_reference_s", time],
      tgd: ["group_delay_s", tgd],
    },
    ...{ af0: ["af0_s", af0], af1: ["af1_s_s", af1], af2: ["af2_s_s2", af2] },
    ...{ e: ["eccentricity", [32, 2 ** -33]], rootA: ["sqrt_a", [32, 2 ** -19]] },
    ...{ M0: ["mean_anomaly_rad", ANGLE], node: ["node_rad", ANGLE] },
    ...{ i0: ["inclination_rad", ANGLE], perigee: ["perigee_rad", ANGLE] },
    ...{ dn: ["delta_n_rad_s", rate(16)], nodeDot: ["node_rate_rad_s", rate(24)] },
    ...{ iDot: ["inclination_rate_rad_s", rate(14)], crs: ["crs_m", reach], crc: ["crc_m", reach] },
    ...{
      cuc: ["cuc_rad", turn],
      cus: ["cus_rad", turn],
      cic: ["cic_rad", turn],
      cis: ["cis_rad", turn],
    },
  };
}

/** An orbit in which every field has a value of its own, of either sign, that the messages can carry. */
export function anyOrbit(
  prn: number,
  week: number,
  reference_s: number,
  draw: () => number,
): Ephemeris {
  const drawn = Object.values(scalesOf(systemOf(prn))).map(([name, [width, unit]]) => [
    name,
    Math.round((draw() - 0.5) * 0.9 * 2 ** width) * unit,
  ]);
  return {
    ...(Object.fromEntries(drawn) as Ephemeris),
    ...{ prn, week, reference_s, clock_reference_s: reference_s, healthy: 1 },
    eccentricity: Math.round(draw() * 2 ** 27) / 2 ** 33,
    sqrt_a: 5200 + Math.round(draw() * 2 ** 26) / 2 ** 19,
    fit_interval_h: systemOf(prn) === "J" ? 2 : 4,
  };
}

/** A word of the layout is an element, or NAME:WIDTH, which is zero unless `extras` has it. */
function written(layout: string, orbit: Ephemeris, extras: Extras): string {
  const scales = scalesOf(systemOf(orbit.prn));
  const all: Extras = {
    prn: prnOf(orbit.prn),
    week: orbit.week,
    sick: 1 - orbit.healthy,
    issue: 77,
    ...extras,
  };
  return layout
    .split(" ")
    .map((word) => {
      const [name, width] = word.split(":");
      if (width) return field(all[name] ?? 0, Number(width));
      const [key, [bits, unit]] = scales[name];
      return field(orbit[key] / unit, bits);
    })
    .join("");
}

const KEPLER = "crs dn M0 cuc e cus rootA toe cic node cis i0 crc perigee nodeDot";
const GALILEO = `prn:6 week:12 issue:10 :8 iDot toc af2 af1 af0 ${KEPLER}`;
const RTCM_LAYOUTS: Record<number, string> = {
  1019: `prn:6 week:10 :6 iDot issue:8 toc af2 af1 af0 issue:10 ${KEPLER} tgd sick:6 :2`,
  1042: `prn:6 week:13 :4 iDot :5 toc af2 af1 af0 :5 ${KEPLER} tgd :10 sick:1`,
  1044: `prn:4 toc af2 af1 af0 issue:8 ${KEPLER} iDot :2 week:10 :4 sick:1 :5 tgd issue:10 :1`,
  1045: `${GALILEO} tgd sick:2 :8`,
  1046: `${GALILEO} :10 tgd :3 sick:2 :3`,
};

export function rtcmEphemeris(
  orbit: Ephemeris,
  type: number = { G: 1019, E: 1046, C: 1042, J: 1044 }[systemOf(orbit.prn)],
): Buffer {
  return rtcmFrame(bytesOf(field(type, 12) + written(RTCM_LAYOUTS[type], orbit, {})));
}

/** The parts of one frame that begins at that time of the system's week, in their order. */
export function subframes(orbit: Ephemeris, frame_s: number, extras: Extras = {}): Buffer[] {
  const [system, prn] = [systemOf(orbit.prn), prnOf(orbit.prn)];
  const write = (layout: string, more: Extras): string =>
    written(layout, orbit, { ...more, ...extras });
  const isD2 = system === "C" && (prn <= 5 || prn >= 59);
  const encode = system === "E" ? inav : system !== "C" ? lnav : isD2 ? d2 : d1;
  return encode(write, frame_s).map((words) => {
    const payload = Buffer.alloc(8 + 4 * words.length);
    payload.set([GNSS_IDS[system], prn, +(isD2 || system === "E"), 0, words.length, 0, 2]);
    words.forEach((word, at) => payload.writeUInt32LE(parseInt(word, 2), 8 + 4 * at));
    return ubxFrame(0x13, payload);
  });
}

type Write = (layout: string, more: Extras) => string;

/** IS-GPS-200 table 20-XIV: which of the last word's D29 and D30 and which data bits each sum has. */
const LNAV_SUMS = [
  [29, 1, 2, 3, 5, 6, 10, 11, 12, 13, 14, 17, 18, 20, 23],
  [30, 2, 3, 4, 6, 7, 11, 12, 13, 14, 15, 18, 19, 21, 24],
  [29, 1, 3, 4, 5, 7, 8, 12, 13, 14, 15, 16, 19, 20, 22],
  [30, 2, 4, 5, 6, 8, 9, 13, 14, 15, 16, 17, 20, 21, 23],
  [30, 1, 3, 5, 6, 7, 9, 10, 14, 15, 16, 17, 18, 21, 22, 24],
  [29, 3, 5, 6, 8, 9, 10, 11, 13, 15, 19, 22, 23, 24],
];

function lnav(write: Write, frame_s: number): string[][] {
  return [
    "week:10 :6 sick:1 :5 :2 :88 tgd issue:8 toc af2 af1 af0 :2",
    "issue:8 crs dn M0 cuc e cus rootA toe :8",
    "cic node cis i0 crc perigee nodeDot issue:8 iDot :2",
  ].map((layout, at) => {
    const head = { preamble: 0x8b, count: frame_s / 6 + at + 1, id: at + 1 };
    let parity = "000000";
    return (write(`preamble:8 :16 count:17 :2 id:3 :2 ${layout}`, head).match(/.{24}/g) ?? []).map(
      (data) => {
        const [sources, isInverted] = [data + parity, Number(parity[5])];
        parity = LNAV_SUMS.map(
          (sum) => sum.filter((bit) => sources[bit - 1] === "1").length % 2,
        ).join("");
        return data + [...parity].map((bit) => Number(bit) ^ isInverted).join("");
      },
    );
  });
}

function inav(write: Write, frame_s: number): string[][] {
  return [
    "issue:10 toe M0 e rootA :2",
    "issue:10 node i0 perigee iDot :2",
    "issue:10 nodeDot dn cuc cus crc crs :8",
    "issue:10 prn:6 cic cis toc af0 af1 af2 :2",
    ":51 tgd :2 sick:2 :2 week:12 time:20 :23",
  ].map((layout, at) => {
    const word = write(`type:6 ${layout}`, { type: at + 1, time: frame_s + 25 });
    const [even, odd] = [`00${word.slice(0, 112)}`, `10${word.slice(112)}`.padEnd(82, "0")];
    const pages = [even, odd + remainder(even + odd, CRC24Q, 24)];
    return pages.flatMap((page) => page.padEnd(128, "0").match(/.{32}/g) ?? []);
  });
}

function beidouWords(write: Write, id: number, time: number, data: string): string[] {
  const bits = (write("preamble:11 :4 id:3 time:20", { preamble: 0x712, id, time }) + data).padEnd(
    224,
    "0",
  );
  const check = (eleven: string): string => remainder(eleven, 0b10011, 4);
  const rest = (bits.slice(26).match(/.{22}/g) ?? []).map(
    (word) => word + check(word.slice(0, 11)) + check(word.slice(11)),
  );
  return [bits.slice(0, 26) + check(bits.slice(15, 26)), ...rest];
}

function d1(write: Write, frame_s: number): string[][] {
  const layout =
    "sick:1 :9 week:13 toc tgd :74 af2 af0 af1 :5 dn cuc M0 e cus crc crs rootA toe i0 cic nodeDot cis iDot node perigee :1";
  return (write(layout, {}).match(/.{186}/g) ?? []).map((data, at) =>
    beidouWords(write, at + 1, frame_s + 6 * at, data),
  );
}

function d2(write: Write, frame_s: number): string[][] {
  const layout =
    "sick:1 :9 week:13 toc tgd :10 :64 :38 af0 af1 af2 :5 dn cuc M0 cus e rootA cic cis toe i0 crc crs nodeDot node perigee iDot";
  const bits = write(layout, {});
  let end = 0;
  return [60, 64, 66, 64, 64, 64, 64, 66, 64, 19].map((width, at) =>
    beidouWords(write, 1, frame_s + 3 * at, field(at + 1, 4) + bits.slice(end, (end += width))),
  );
}
