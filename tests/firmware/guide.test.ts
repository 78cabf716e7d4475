import { expect, it } from "vitest";
import { followGuide } from "../support/guides.js";
import { ROOT } from "../support/needs.js";
import { lacksToolchain } from "../support/toolchain.js";

it.skipIf(lacksToolchain())("the firmware guide runs as it is printed", async () => {
  const printed = await followGuide("firmware", ROOT);
  const [flown, simulated] = printed.match(/^1(,-?[01]\.\d{12}){4}$/gm);
  expect(flown).toBe(simulated);
  expect(printed).toContain("waiting for the receivers");
});
