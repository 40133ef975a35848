/** Builds dist/: the WebAssembly kernels, the bundled library and command, their types, and licence notices. */
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { build, type Plugin } from "esbuild";
import { buildKernels } from "./build-kernels.js";
import { writeNotices } from "./notices.js";

/** Each folder with an index is an import path. */
const indexes = readdirSync(".")
  .map((folder) => `${folder}/index.ts`)
  .filter(existsSync);

/** An ES module has no `require`, so a bundled CommonJS package's calls for Node's built-ins become imports. */
const requireBuiltIns: Plugin = {
  name: "require-built-ins",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:/ }, ({ path, kind, namespace }) =>
      kind === "require-call" ? { path, namespace: namespace === "file" ? "required" : "imported" } : undefined,
    );
    onLoad({ filter: /^/, namespace: "required" }, ({ path }) => ({
      // Importing node:process would open all three standard streams.
      contents: `module.exports = ${path === "node:process" ? "process" : `require("${path}").default`};`,
    }));
    onLoad({ filter: /^/, namespace: "imported" }, ({ path }) => ({ contents: `export { default } from "${path}";` }));
  },
};

/** stdlib's inverse gamma function logs through the debug package, which would bring Node's modules into a browser. */
const dropDebugLogs: Plugin = {
  name: "drop-debug-logs",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^debug$/ }, ({ path }) => ({ path, namespace: "silent" }));
    onLoad({ filter: /^/, namespace: "silent" }, () => ({ contents: "module.exports = () => () => {};" }));
  },
};

await buildKernels();
if (process.argv.includes("--kernels-only")) process.exit();

const withTypes = !process.argv.includes("--no-types");
// A quick build leaves the types of the last full one, so that a linked clone still has them.
for (const name of existsSync("dist") ? readdirSync("dist") : [])
  if (withTypes || name !== "types") rmSync(`dist/${name}`, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["index.ts", ...indexes, "cli/main.ts", "node/worker.ts"],
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  // Neutral, so that the chunks that a browser loads carry nothing of Node's.
  platform: "neutral",
  mainFields: ["module", "main"],
  target: "es2023",
  external: ["node:*", "esbuild", "bullmq", "ioredis"],
  plugins: [requireBuiltIns, dropDebugLogs],
  legalComments: "none",
  // Less to parse in every thread. Names stay, so that a stack can be read.
  minifyWhitespace: true,
  minifySyntax: true,
  // Node prints the line on which an uncaught error was thrown.
  lineLimit: 120,
  metafile: true,
});
chmodSync("dist/cli/main.js", 0o755);
writeNotices("dist/THIRD-PARTY-NOTICES.txt", Object.keys(metafile.inputs));

if (withTypes) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--project", "tsconfig.build.json"], { stdio: "inherit" });
}
