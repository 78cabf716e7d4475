import js from "@eslint/js";
import tseslint from "typescript-eslint";

/** A folder may import only from those before it. Folders in one list may not import each other. */
const HOST_LAYERS = [
  "common",
  "link",
  "formats",
  ["world", "receivers", "counting"],
  "harness",
  "scoring",
  "report",
  "diagnosis",
  "flights",
  ["studies", "fitting", "firmware", "ground"],
  "index.js",
  ["cli", "tools"],
];
const FLIGHT_LAYERS = [
  "math",
  "link",
  "config",
  "sensors",
  "navigation",
  ["ambiguity", "receiver"],
  "filter",
  "health",
  "executive",
  "analysis",
  "calibration",
];

function oneWayImports(root, layers) {
  const order = layers.map((layer) => [layer].flat().join(" | ")).join(" < ");
  const message = `Imports run one way: ${order}.`;
  return layers.flatMap((layer, index) =>
    [layer].flat().flatMap((name) => {
      const barred = layers.slice(index).flat();
      const others = barred.filter((other) => other !== name);
      if (others.length === 0) return [];
      const regex = `^(\\.\\./)+(${others.join("|")})(/|$)`;
      // The first rule does not see `import()`, as a value or as a type.
      const selector = `:matches(ImportExpression, TSImportType) Literal[value=/${regex.replaceAll("/", "\\x2f")}/]`;
      return {
        files: [`${root}/${name}/**/*.ts`],
        rules: {
          "no-restricted-imports": ["error", { patterns: [{ regex, message }] }],
          "no-restricted-syntax": ["error", { selector, message }],
        },
      };
    }),
  );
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
