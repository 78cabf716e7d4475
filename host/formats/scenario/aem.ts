import { z } from "zod";

/** An AEM is ASCII, in lines of at most 254 characters. */
const label = z
  .string()
  .regex(
    /^[!-~]([ -~]{0,98}[!-~])?$/,
    "must be 1 to 100 ASCII characters, with no space at either end",
  );

export const AEM_SCHEMA = z.strictObject({
  object_name: label.default("UNKNOWN").describe("The spacecraft's name, for `--aem`"),
  object_id: label.default("UNKNOWN").describe("Its international designator, such as 2026-001A"),
  frame: z
    .enum(["local", "gcrf"])
    .default("local")
    .describe("What the attitude is relative to: LVLH (the ITRF on a roof), or GCRF"),
  originator: label.default("IGPS-ADS").describe("Who makes the message"),
});
