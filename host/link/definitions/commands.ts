import { list, packet, scalar } from "../schema.js";
import { LIMITS } from "./limits.js";

export const COMMAND_PACKETS = {
  WriteParameters: packet(0x040, "command", "Stage consecutive parameter values.", {
    first: scalar("u16", "", "Index of the first value"),
    count: scalar("u8", "", "How many of the values count", [1, LIMITS.PARAMETERS_PER_WRITE]),
    values: list(LIMITS.PARAMETERS_PER_WRITE, scalar("f64", "", "New value", [-1e12, 1e12])),
  }),
  ApplyParameters: packet(0x041, "command", "Validate the staged values; apply all or none.", {
    count: scalar("u16", "", "How many different values were staged, so that a lost write shows"),
  }),
  DiscardParameters: packet(0x042, "command", "Forget the staged values.", {}),
};
