// A layer may import only the layers before it.
const layers = [
  "src",
  "samplers",
  "diagnostics",
  "evidence",
  "models",
  "labellers",
  "math",
  "parsing",
  "posterior",
  "inference",
  "report",
  "browser",
  "node",
  "cli",
];

module.exports = {
  forbidden: [
    ...layers.slice(0, -1).map((layer, index) => ({
      name: `${layer}-imports-upwards`,
      severity: "error",
      from: { path: `^${layer}/` },
      to: { path: `^(${layers.slice(index + 1).join("|")})/|^index\\.ts$` },
    })),
    {
      name: "library-runs-in-a-browser",
      severity: "error",
      from: { pathNot: "^(node|cli)/" },
      to: { dependencyTypes: ["core"] },
    },
    { name: "root-runs-in-a-browser", severity: "error", from: { path: "^index\\.ts$" }, to: { path: "^(node|cli)/" } },
    // Imports of types count too.
    { name: "no-cycles", severity: "error", from: {}, to: { circular: true } },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
  },
};
