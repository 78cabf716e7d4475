/** The ports are those of Yamcs's quickstart project. */
export const LIVE_DEFAULTS = {
  speed: 1,
  telemetry: "127.0.0.1:10015",
  commands: "127.0.0.1:10025",
} as const;
