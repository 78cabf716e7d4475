export default {
  // Compiling a spec takes seconds, so each one gathers the files of several subjects.
  entries: ["tests/flight/*.spec.ts"],
  instantiate: (memory, createImports, instantiate, binary) =>
    instantiate(binary, createImports({ env: { memory } })),
};
