export const OUTPUT_FILES = {
  summary: "summary.json",
  report: "report.html",
  attitude: "attitude.csv",
  log: "packets.log",
} as const;
