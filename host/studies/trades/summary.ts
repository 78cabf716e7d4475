/** The result of `trades`, as `--json` prints it. */
import type { Claim } from "./claims.js";
import type { Plot } from "./plots.js";
import type { Statement } from "./statements.js";

export interface TradesSummary {
  claims: Claim[];
  statements: Statement[];
  figures: Plot[];
}
