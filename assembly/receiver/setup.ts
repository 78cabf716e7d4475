import { setOnRoof } from "../config/frame";
import { ReceiverSetupPacket } from "../generated/packets";
import { copyRecord } from "../math/arrays";
import { hasBit } from "../math/scalar";
import * as locator from "../navigation/locator";
import { systemOf } from "../sensors/signals";

export const setup = ReceiverSetupPacket.reserve();

export function configure(packet: ReceiverSetupPacket): void {
  copyRecord(setup, packet);
  setOnRoof(setup.rooftop != 0);
  const almanac_m = setup.almanac_error_m;
  locator.expectErrors(setup.pseudorange_noise_m, setup.range_rate_noise_m_s, almanac_m);
}

/** Whether a signal is of a system in use, and strong enough. Before any setup, none is. */
export function admits(satellite: i32, cn0_db_hz: i32): bool {
  const weak = cn0_db_hz != 0 && cn0_db_hz < setup.min_cn0_db_hz;
  return satellite != 0 && hasBit(setup.systems, systemOf(satellite)) && !weak;
}
