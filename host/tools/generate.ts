/** Build step: writes assembly/generated and the C header. Run it from the project's root. */
import { mkdirSync, writeFileSync } from "node:fs";
import { C_HEADER_NAME, cHeader } from "../firmware/c-header.js";
import { parseScenario } from "../formats/scenario/scenario.js";
import { parametersFor } from "../harness/parameters.js";
import { constantsSource, packetsSource, parametersSource } from "./flight-source.js";

const FOLDER = "assembly/generated";

mkdirSync(FOLDER, { recursive: true });
writeFileSync(`${FOLDER}/constants.ts`, constantsSource());
writeFileSync(`${FOLDER}/packets.ts`, packetsSource());
writeFileSync(`${FOLDER}/parameters.ts`, parametersSource(parametersFor(parseScenario())));
writeFileSync(`build/${C_HEADER_NAME}`, cHeader());
