/** Builds dist/: the WebAssembly kernels, the bundled library and command, their types, and licence notices. */
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { buildKernels } from "./build-kernels.js";
import { writeNotices } from "./notices.js";

const IMPORT_PATHS = ["samplers", "diagnostics", "models", "report", "node"];

await buildKernels();
rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["index.ts", ...IMPORT_PATHS.map((path) => `${path}/index.ts`), "cli/main.ts", "node/worker.ts"],
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  // Neutral, so that the chunks that a browser loads carry nothing of Node's.
  platform: "neutral",
  mainFields: ["module", "main"],
  target: "es2023",
  external: ["node:*", "esbuild"],
  legalComments: "none",
  metafile: true,
});
chmodSync("dist/cli/main.js", 0o755);
writeNotices("dist/THIRD-PARTY-NOTICES.txt", Object.keys(metafile.inputs));

if (!process.argv.includes("--no-types")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--project", "tsconfig.build.json"], { stdio: "inherit" });
}
