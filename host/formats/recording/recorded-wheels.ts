/** wheels.csv: the reaction wheels' total momentum, whenever it was sampled. */
import { InputError } from "../../common/errors.js";
import { triple } from "../../common/vector.js";
import { SENSOR_PACKETS } from "../../link/definitions/sensors.js";
import { inRange } from "../../link/schema.js";
import type { WheelSample } from "../samples.js";
import { WHEEL_COLUMNS } from "./files.js";
import { RowQueue } from "./row-queue.js";

const MOMENTUM = SENSOR_PACKETS.WheelMomentum.fields.momentum_B_n_m_s.item;

export class RecordedWheels {
  private constructor(readonly rows: RowQueue<WheelSample>) {}

  /** The packet cannot mark one axis invalid, so a row with a gap or a wild value is passed over. */
  static async open(file: string | undefined): Promise<RecordedWheels> {
    let passedOver = 0;
    const rows = await RowQueue.open(file, { required: WHEEL_COLUMNS }, (row, time_us) => {
      const momentum_B_n_m_s = triple((axis) => row.number(WHEEL_COLUMNS[axis]) ?? NaN);
      const isWhole = momentum_B_n_m_s.every((value) => inRange(MOMENTUM, value));
      if (!isWhole) passedOver++;
      return isWhole ? { time_us, momentum_B_n_m_s } : null;
    });
    if (rows.isEmpty && passedOver > 0) {
      throw new InputError(
        `${rows.file}: no row has three usable values in N·m·s; write 0 for an axis with no wheel`,
      );
    }
    return new RecordedWheels(rows);
  }

  /** The module uses one sample a tick. A row that is tagged later than the tick is out of order. */
  async newestUntil(time_us: number): Promise<WheelSample | undefined> {
    const due = (await this.rows.takeUntil(time_us)).filter((row) => row.time_us <= time_us);
    return due.sort((a, b) => a.time_us - b.time_us).at(-1);
  }
}
