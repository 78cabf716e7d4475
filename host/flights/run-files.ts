/** Everything that a run leaves in its output folder. */
import { join } from "node:path";
import { History } from "../scoring/history.js";
import type { Observation } from "../scoring/observation.js";
import type { Summary } from "../scoring/summary.js";
import { OutputFolder } from "../formats/output-folder.js";
import { PacketLogWriter } from "../formats/packets/log-writer.js";
import { isSameFile } from "../formats/paths.js";
import { writeManifest } from "../formats/recording/guard.js";
import { RecordingWriter } from "../formats/recording/writer.js";
import type { Slice } from "../formats/samples.js";
import { withPathsFrom } from "../formats/scenario/portable.js";
import type { ModuleName } from "../link/processor.js";
import { renderFlightReport } from "../report/flight/flight-report.js";
import { AemFile } from "./aem-file.js";
import { AttitudeFile } from "./attitude-file.js";
import type { Flight } from "./flight.js";
import { learntScenario } from "./learnt-scenario.js";
import { OUTPUT_FILES } from "./output-names.js";

/** No file appears before `commit`. */
export class RunFiles {
  private readonly history = new History();
  private readonly attitude: AttitudeFile;

  private constructor(
    private readonly flight: Flight,
    private readonly folder: OutputFolder,
    private readonly recording: RecordingWriter | null,
    readonly log: PacketLogWriter | null,
    private readonly aem: AemFile | null,
  ) {
    this.attitude = new AttitudeFile(folder.open(OUTPUT_FILES.attitude));
  }

  static async create(
    path: string,
    flight: Flight,
    extras: { log?: boolean; aem?: boolean },
    hashes: Record<ModuleName, string | null>,
  ): Promise<RunFiles> {
    const { scenario, source, simulated } = flight;
    const folder = OutputFolder.create(path);
    try {
      const recording = simulated ? await RecordingWriter.create(folder, scenario, source) : null;
      folder.retire(OUTPUT_FILES.aem);
      if (!isSameFile(join(path, OUTPUT_FILES.log), flight.logFile) || extras.log) {
        folder.retire(OUTPUT_FILES.log);
      }
      const header = {
        start_us: source.start_us,
        scenario,
        wasm_sha256: hashes.ads,
        receiver_wasm_sha256: hashes.receiver,
      };
      const log = extras.log ? new PacketLogWriter(folder.open(OUTPUT_FILES.log), header) : null;
      return new RunFiles(
        flight,
        folder,
        recording,
        log,
        extras.aem ? new AemFile(folder, scenario) : null,
      );
    } catch (error) {
      folder.abandon();
      throw error;
    }
  }

  add(slice: Slice, observation: Observation): void {
    this.recording?.write(observation.time_us, slice);
    this.attitude.write(observation);
    this.aem?.write(observation);
    this.history.add(observation);
  }

  commit(summary: Summary): void {
    const report = renderFlightReport({ ...this.flight, summary, history: this.history });
    this.recording?.close();
    this.attitude.close();
    this.aem?.close();
    this.log?.close(summary.scheduler);
    if (this.recording) writeManifest(this.folder);
    const learnt = learntScenario(this.flight.scenario, summary.learnt, this.flight.simulated);
    this.folder.writeJson(OUTPUT_FILES.learnt, withPathsFrom(this.folder.path, learnt));
    this.folder.writeJson(OUTPUT_FILES.summary, summary);
    this.folder.writeFile(OUTPUT_FILES.report, report);
    this.folder.commit();
  }

  /** Does nothing after a commit. */
  abandon(): void {
    this.folder.abandon();
  }
}
