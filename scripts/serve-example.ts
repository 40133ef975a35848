/** `npm run example:browser [-- PORT]`: bundles the example page against the build, and serves it on this machine. */
import { context } from "esbuild";

const FOLDER = "examples/browser";

const bundler = await context({
  entryPoints: [`${FOLDER}/page.ts`, `${FOLDER}/worker.ts`],
  outdir: FOLDER,
  write: false,
  bundle: true,
  format: "esm",
  // Without the repository's paths, "ergodic" is the built package, as it would be in your own project.
  tsconfigRaw: "{}",
});
const { port } = await bundler.serve({ servedir: FOLDER, host: "127.0.0.1", port: Number(process.argv[2] ?? 8000) });
console.log(`Open http://127.0.0.1:${port}/ and choose examples/data/geyser.csv.`);
