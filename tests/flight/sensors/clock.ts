import * as clock from "../../../assembly/sensors/clock";
import { Step } from "../../../assembly/sensors/clock";
import { GYRO_START_US, returnToStart, START_US, tellTime } from "./time";

const HOUR_US: i64 = 3_600_000_000;

function expectTime(step: Step, expected: Step, time_us: i64): void {
  expect(step).toBe(expected);
  expect(clock.now_us - START_US).toBe(time_us);
}

// Nothing stops the clock again, so this comes before every other test that sets it.
describe("the clock at power-on", () => {
  it("stands still until it is told a time, and believes the first", () => {
    expect(clock.flywheel()).toBe(Step.NONE);
    expect(clock.now_us).toBe(0);
    expectTime(tellTime(HOUR_US), Step.FIRST, HOUR_US);
    expect(clock.step_us).toBe(500_000);
  });
});

describe("the clock", () => {
  beforeEach(returnToStart);

  it("follows ticks that are up to 50 ms early or late", () => {
    expectTime(tellTime(550_000), Step.STEADY, 550_000);
    expectTime(tellTime(1_000_000), Step.STEADY, 1_000_000);
    expect(clock.step_us).toBe(450_000);
  });

  it("assumes the usual period when no packet comes", () => {
    expectTime(clock.flywheel(), Step.MISSING, 500_000);
    expect(clock.gyroOffset_us(GYRO_START_US)).toBe(-500_000);
    expectTime(tellTime(1_000_000), Step.STEADY, 1_000_000);
  });

  it("steps over up to four seconds of missed ticks, if the gyros' counter agrees", () => {
    expectTime(tellTime(4_000_000), Step.STEADY, 4_000_000);
    expect(clock.step_us).toBe(4_000_000);
    expectTime(tellTime(8_500_000), Step.DISPUTED, 4_500_000);
  });

  it("disputes a step that the gyros' counter does not show", () => {
    expectTime(tellTime(1_500_000, 500_000), Step.DISPUTED, 500_000);
  });

  it("disputes a time that repeats or goes back", () => {
    expectTime(tellTime(0), Step.DISPUTED, 500_000);
    expectTime(tellTime(-2_000_000), Step.DISPUTED, 1_000_000);
  });

  it("is not moved by wild times that do not follow each other", () => {
    expectTime(tellTime(HOUR_US + 500_000), Step.DISPUTED, 500_000);
    expectTime(tellTime(1_000_000), Step.STEADY, 1_000_000);
    expectTime(tellTime(HOUR_US + 1_500_000), Step.DISPUTED, 1_500_000);
    expectTime(tellTime(2 * HOUR_US), Step.DISPUTED, 2_000_000);
  });

  it("jumps, forward or back, once the next tick confirms it", () => {
    tellTime(HOUR_US);
    expectTime(tellTime(HOUR_US + 500_000), Step.JUMP, HOUR_US + 500_000);
    expect(clock.step_us).toBe(HOUR_US);
    tellTime(-HOUR_US);
    expectTime(tellTime(500_000 - HOUR_US), Step.JUMP, 500_000 - HOUR_US);
  });

  it("places the gyros' counter on both sides of its wrap", () => {
    tellTime(500_000);
    expect(clock.gyroOffset_us(10)).toBe(200_010);
    tellTime(1_000_000);
    expect(clock.gyroOffset_us(u32.MAX_VALUE)).toBe(-300_001);
  });
});
