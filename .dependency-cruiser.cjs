// Imports point one way: each folder of src/ may use those listed for it, and `util` and `model`.
const USES = {
  util: [],
  model: [],
  module: [],
  program: ["module"],
  memory: ["module"],
  schedule: ["module"],
  build: ["module"],
  machine: ["module", "memory", "schedule"],
  detect: ["module", "memory", "schedule", "machine"],
  run: ["module", "memory", "schedule", "machine", "detect"],
  fuzz: ["module", "program", "memory", "schedule", "machine", "detect", "run"],
  triage: ["module", "program", "memory", "schedule", "machine", "run", "fuzz"],
  litmus: ["module", "build", "memory", "schedule", "machine", "run"],
  store: ["module"],
  hub: ["module", "store"],
  report: ["module"],
  export: ["module", "store", "report"],
  campaign: ["module", "program", "build", "detect", "run", "fuzz", "triage", "store", "hub", "report"],
  web: ["module", "program", "fuzz", "triage", "store", "report", "export"],
};

module.exports = {
  forbidden: [
    ...Object.entries(USES).map(([folder, uses]) => ({
      name: `${folder}-imports`,
      severity: "error",
      from: { path: `^src/${folder}/` },
      to: { path: "^src/", pathNot: `^src/(${[folder, "util", "model", ...uses].join("|")})/` },
    })),
    {
      name: "detectors-see-only-views",
      severity: "error",
      from: { path: "^src/detect/" },
      to: { path: "^src/machine/", pathNot: "^src/machine/(observer|view)\\.ts$" },
    },
  ],
  options: { tsPreCompilationDeps: true, includeOnly: "^src/", tsConfig: { fileName: "tsconfig.json" } },
};
