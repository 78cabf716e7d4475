/** cables.csv: the temperatures of the antenna cables, whenever they were sampled. */
import { SENSOR_PACKETS } from "../../link/definitions/sensors.js";
import { inRange } from "../../link/schema.js";
import { CABLE_COLUMNS } from "./files.js";
import { RowQueue } from "./row-queue.js";

interface CableRow {
  time_us: number;
  temp_c: number[];
}

const TEMPERATURE = SENSOR_PACKETS.CableTemperatures.fields.temperature_c.item;

export class RecordedCables {
  private constructor(readonly rows: RowQueue<CableRow>) {}

  /** The packet cannot mark one cable invalid, so a row with a gap or a wild value is passed over. */
  static async open(file: string | undefined): Promise<RecordedCables> {
    const rows = await RowQueue.open(file, { required: CABLE_COLUMNS }, (row, time_us) => {
      const temp_c = CABLE_COLUMNS.map((column) => row.number(column) ?? NaN);
      return temp_c.every((value) => inRange(TEMPERATURE, value)) ? { time_us, temp_c } : null;
    });
    return new RecordedCables(rows);
  }

  async newestUntil(time_us: number): Promise<number[] | undefined> {
    return (await this.rows.takeUntil(time_us)).at(-1)?.temp_c;
  }
}
