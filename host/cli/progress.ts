/** Progress for standard error: a bar on a terminal, a line now and then in a log. */
import { interruptible } from "./exit.js";

export interface ProgressStream {
  isTTY?: boolean;
  write(text: string): unknown;
}

const TERMINAL = { first_ms: 1500, every_ms: 200 };
const LOG = { first_ms: 10_000, every_ms: 10_000 };
const BAR_CELLS = 24;
const CLEAR_LINE = "\r\x1b[K";

/** Says nothing about work that ends soon. */
export class Progress {
  private readonly start_ms: number;
  private readonly pace: typeof TERMINAL;
  private due_ms: number;
  private barShown = false;

  constructor(
    private readonly label: string,
    private readonly stream: ProgressStream = process.stderr,
    private readonly now_ms: () => number = () => performance.now(),
  ) {
    this.pace = stream.isTTY ? TERMINAL : LOG;
    this.start_ms = now_ms();
    this.due_ms = this.start_ms + this.pace.first_ms;
  }

  update(fraction: number): void {
    const now_ms = this.now_ms();
    if (now_ms < this.due_ms || fraction <= 0) return;
    this.due_ms = now_ms + this.pace.every_ms;
    const left_s = ((now_ms - this.start_ms) / 1000) * (1 / fraction - 1);
    const status = `${Math.floor(100 * fraction)}%, ${roughly(left_s)} left`;
    if (this.stream.isTTY) {
      const bar = "█".repeat(Math.floor(fraction * BAR_CELLS)).padEnd(BAR_CELLS, "░");
      this.stream.write(`${CLEAR_LINE}${this.label} ${bar} ${status}`);
      this.barShown = true;
    } else {
      this.stream.write(`${this.label}: ${status}\n`);
    }
  }

  finish(): void {
    if (this.barShown) this.stream.write(CLEAR_LINE);
  }
}

interface Controls {
  signal: AbortSignal;
  onProgress: (fraction: number) => void;
}

/** Runs work that may take long: it shows its progress, and Ctrl-C stops it. */
export function withProgress<T>(
  label: string,
  work: (controls: Controls) => Promise<T>,
): Promise<T> {
  const progress = new Progress(label);
  const onProgress = (fraction: number): void => progress.update(fraction);
  return interruptible((signal) => work({ signal, onProgress })).finally(() => progress.finish());
}

/** On a terminal the line takes the bar's place, and the bar comes back below it. */
export function printAboveProgress(line: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ""}${line}\n`);
}

function roughly(time_s: number): string {
  return time_s < 120 ? `${Math.ceil(time_s)} s` : `${Math.round(time_s / 60)} min`;
}
