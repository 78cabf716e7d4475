/** torque.csv: a row for each tick in which a known torque acted. */
import { add, scale, triple, type Vec3 } from "../../common/vector.js";
import { TORQUE_COLUMNS } from "./files.js";
import { RowQueue } from "./row-queue.js";

interface TorqueRow {
  time_us: number;
  torque_B_n_m: Vec3;
}

export class RecordedTorque {
  private constructor(readonly rows: RowQueue<TorqueRow>) {}

  /** Rows from before the start are passed over, lest they all land on the first tick. */
  static async open(file: string | undefined, start_us: number): Promise<RecordedTorque> {
    const rows = await RowQueue.open(file, { required: TORQUE_COLUMNS }, (row, time_us) =>
      time_us <= start_us
        ? null
        : { time_us, torque_B_n_m: triple((axis) => row.number(TORQUE_COLUMNS[axis]) ?? 0) },
    );
    return new RecordedTorque(rows);
  }

  async meanUntil(time_us: number): Promise<Vec3 | null> {
    const torques = (await this.rows.takeUntil(time_us)).map((row) => row.torque_B_n_m);
    return torques.length === 0 ? null : scale(torques.reduce(add), 1 / torques.length);
  }
}
