/** Where the running copy of the package is, and which release it is. */
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

// A package can import itself by name, so this works from any chunk of the build.
const own = createRequire(import.meta.url);

export const RELEASE: string = own("ergodic/package.json").version;

/** What this process runs on. */
export const RUNTIME = { node: process.versions.node, platform: `${process.platform}-${process.arch}` };

/** The file behind an import path such as `ergodic/samplers`. */
export function ownFile(specifier: string): string {
  return own.resolve(specifier);
}

export function workerFile(): string {
  return join(dirname(ownFile("ergodic/node")), "worker.js");
}
