/** The receiver module with four receivers' bytes, against the truth model. */
import { expect, test } from "vitest";
import { CountingProcessor } from "../../host/counting/counting-processor.js";
import { decodePackets, PacketEncoder } from "../../host/link/codec.js";
import type { Body, Packet } from "../../host/link/packets.js";
import { NodeProcessor } from "../../host/link/processor.js";
import { antennaSample } from "../../host/receivers/antenna-sample.js";
import { bytePackets } from "../../host/receivers/receiver-feed.js";
import { FULL } from "../support/flying.js";
import { msm, rawx } from "../support/raw/measurements.js";
import { WEEK } from "../support/raw/samples.js";
import { SETUP, Sky, withPhase } from "../support/receiver-bench.js";

test("four receivers of four formats give the true phases across a week's end", async () => {
  const start_s = (WEEK + 1) * 604_800 - 10;
  const sky = new Sky("GEC", start_s, 1);
  const places: [number, number, number][] = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const kinds = [null, 7, 6, 5];
  // Preparing the count takes seconds, so only the long form has it.
  const processor = FULL ? await CountingProcessor.load() : await NodeProcessor.load();
  const encoder = new PacketEncoder();
  let flops = 0;
  if (processor instanceof CountingProcessor)
    processor.onCall = (_, tasks) => (flops += tasks.reduce((sum, task) => sum + task.flops, 0));
  const call = async (packets: Packet[]): Promise<Packet[]> =>
    decodePackets(
      await processor.tickReceiver(Buffer.concat(packets.map((one) => encoder.encode(one)))),
    );
  await call([{ name: "ReceiverSetup", body: { ...SETUP, rooftop: 1, baselines: 7 } }]);
  for (const body of sky.orbits) await call([{ name: "BroadcastOrbit", body }]);

  let [worst, answers] = [0, 0];
  for (let time_us = start_s * 1e6; time_us < (start_s + 30) * 1e6; time_us += 1e6) {
    flops = 0;
    for (const [antenna, kind] of kinds.entries()) {
      // The slaves measure between the master's epochs, which is the costlier case.
      const tag_us = time_us - (antenna === 0 ? 4e5 : 0);
      const { body } = sky.antennaEpoch(antenna, tag_us, 1e-4 * antenna, places[antenna]);
      const sent = antennaSample(body as Body<"AntennaEpoch">).satellites;
      const frames = kind === null ? [rawx(tag_us, sent)] : msm(kind, tag_us, sent);
      await call(bytePackets(antenna, Buffer.concat(frames)));
    }
    const out = await call([{ name: "ReceiverClock", body: { time_us, request_us: 1 } }]);
    worst = Math.max(worst, flops);
    await call([{ name: "ReceiverClock", body: { time_us: time_us + 5e5, request_us: 1 } }]);
    const sent = out.find((packet) => packet.name === "Sightlines")?.body;
    if (!sent || withPhase(sent).length === 0) continue;
    answers++;
    for (const baseline of [0, 1, 2]) {
      const misses = sent.satellites
        .filter(({ prn }) => withPhase(sent, baseline).includes(prn))
        .map(
          ({ prn, phase_cyc }) =>
            phase_cyc[baseline] - sky.phase_cyc(prn, sent.time_us, places[baseline + 1]),
        );
      expect(misses).toHaveLength(32);
      expect(Math.max(...misses) - Math.min(...misses)).toBeLessThan(0.01);
    }
  }
  expect(answers).toBeGreaterThan(26);
  if (!FULL) return;
  console.log("worst tick", worst);
  expect(worst).toBeLessThan(40_000);
});
