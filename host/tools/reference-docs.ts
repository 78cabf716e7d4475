/** The reference pages that follow from the definitions. */
import { packetsPage } from "./packets-page.js";
import { scenarioPage } from "./scenario-page.js";

export const REFERENCE_PAGES: Record<string, () => string> = {
  "docs/packets.md": packetsPage,
  "docs/scenario.md": scenarioPage,
};
