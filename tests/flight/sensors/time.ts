import { ClockPacket } from "../../../assembly/generated/packets";
import * as clock from "../../../assembly/sensors/clock";
import { Step } from "../../../assembly/sensors/clock";

export const START_US: i64 = 1_300_000_000_000_000;
/** The gyros' counter wraps 0.7 s after the start. */
export const GYRO_START_US: u32 = u32.MAX_VALUE - 699_999;

const packet = ClockPacket.reserve();

/** Both times count from the start. */
export function tellTime(time_us: i64, gyro_us: i64 = time_us): Step {
  packet.time_us = START_US + time_us;
  packet.gyro_clock_us = GYRO_START_US + <u32>gyro_us;
  return clock.advance(packet);
}

/** Two packets that agree set the clock, whatever it read before. */
export function returnToStart(): void {
  tellTime(-500_000);
  tellTime(0);
}
