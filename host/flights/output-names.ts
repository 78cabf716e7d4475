export const OUTPUT_FILES = {
  summary: "summary.json",
  report: "report.html",
  attitude: "attitude.csv",
  gyroKeys: "gyro.json",
  sweep: "sweep.csv",
  figures: "figures.csv",
  calibrated: "calibrated.json",
  learnt: "learnt.json",
  parameterLoad: "parameters.bin",
  runs: "runs.csv",
  aem: "attitude.aem",
  log: "packets.log",
} as const;
