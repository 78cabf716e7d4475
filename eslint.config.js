import js from "@eslint/js";
import tseslint from "typescript-eslint";

/** A host folder may import only from the folders listed before it. */
const HOST_LAYERS = [
  "common",
  "link",
  "formats",
  "firmware",
  "budget",
  "world",
  "receivers",
  "harness",
  "analysis",
  "calibration",
  "report",
  "runs",
  "cli",
];
const FLIGHT_LAYERS = [
  "math",
  "link",
  "config",
  "sensors",
  "navigation",
  "ambiguity",
  "filter",
  "health",
  "executive",
  "analysis",
  "calibration",
];

function oneWayImports(root, layers) {
  return layers.slice(0, -1).map((layer, index) => ({
    files: [`${root}/${layer}/**/*.ts`],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex: `^(\\.\\./)+(${layers.slice(index + 1).join("|")})/`,
              message: `Imports run one way: ${layers.join(" < ")}.`,
            },
          ],
        },
      ],
    },
  }));
}

export default tseslint.config(
  { ignores: ["build/", "assembly/generated/"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ["host/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  {
    files: ["host/**/*.ts", "assembly/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  oneWayImports("host", HOST_LAYERS),
  oneWayImports("assembly", FLIGHT_LAYERS),
);
