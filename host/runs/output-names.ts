export const OUTPUT_FILES = {
  summary: "summary.json",
  report: "report.html",
  attitude: "attitude.csv",
  gyroKeys: "gyro.json",
  log: "packets.log",
} as const;
