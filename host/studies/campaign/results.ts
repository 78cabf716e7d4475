/** Turns a stream of runs into a summary and files, whether they were just flown or are merged. */
import type { RunRecord } from "./run-record.js";
import type { Campaign, CampaignSummary } from "./summary.js";
import { Tally } from "./tally.js";
import { CsvWriter } from "../../formats/csv/writer.js";
import { type OutputFolder, withOutputFolder } from "../../formats/output-folder.js";
import { type Shard, shardName, ShardWriter } from "../../formats/shard-file.js";
import { renderCampaignReport } from "./campaign-report.js";
import { OUTPUT_FILES } from "../../flights/output-names.js";

interface CampaignFiles {
  add(record: RunRecord): void;
  close(tally: Tally, summary: CampaignSummary): void;
}

/** A shard writes its own file and no other, so that all shards may share a folder. */
export async function gatherResults(
  campaign: Campaign,
  records: AsyncIterable<RunRecord>,
  { out, shard }: { out?: string; shard?: Shard },
): Promise<CampaignSummary> {
  const tally = new Tally(campaign);
  return withOutputFolder(out, async (folder) => {
    const files = folder && (shard ? shardFile(folder, campaign, shard) : wholeFiles(folder));
    for await (const record of records) {
      tally.add(record);
      files?.add(record);
    }
    const summary = tally.result();
    files?.close(tally, summary);
    return summary;
  });
}

function shardFile(folder: OutputFolder, campaign: Campaign, shard: Shard): CampaignFiles {
  const writer = new ShardWriter(folder.open(shardName(shard)), { shard, campaign });
  return { add: (record) => writer.write(record), close: () => writer.close() };
}

function wholeFiles(folder: OutputFolder): CampaignFiles {
  const [runs, json, report] = [OUTPUT_FILES.runs, OUTPUT_FILES.summary, OUTPUT_FILES.report].map(
    (name) => folder.open(name),
  );
  let table: CsvWriter | undefined;
  return {
    add: ({ run, seed, figures, drawn }) => {
      const row: Record<string, number | null> = { run, seed, ...figures, ...drawn };
      table ??= new CsvWriter(runs, Object.keys(row));
      table.write(Object.values(row));
    },
    close: (tally, summary) => {
      table?.close();
      json.write(`${JSON.stringify(summary, null, 2)}\n`);
      report.write(renderCampaignReport(tally, summary));
    },
  };
}
