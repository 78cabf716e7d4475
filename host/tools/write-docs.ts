/** `npm run docs`: rewrites the reference pages. Run it from the project's root. */
import { writeFileSync } from "node:fs";
import { REFERENCE_PAGES } from "./reference-docs.js";

for (const [path, write] of Object.entries(REFERENCE_PAGES)) writeFileSync(path, write());
