import { HousekeepingPacket } from "../generated/packets";

/** The counters live in the packet that reports them. */
export const counters = HousekeepingPacket.reserve();
