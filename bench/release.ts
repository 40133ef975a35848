/** The last release, built from the repository's history, to run beside today's command. */
import { cpSync, existsSync, mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { CACHE, execute, secondsOf } from "./harness.js";

const COMMIT = "91df23b";
const FOLDER = join(CACHE, `release-${COMMIT}`);

function built(): string {
  if (existsSync(join(FOLDER, "dist/cli/main.js"))) return FOLDER;
  mkdirSync(FOLDER, { recursive: true });
  execute("git", ["archive", "--output", `${FOLDER}.tar`, COMMIT]);
  execute("tar", ["-xf", `${FOLDER}.tar`, "-C", FOLDER]);
  execute("npm", ["ci", "--prefix", FOLDER, "--no-audit", "--no-fund"]);
  return FOLDER;
}

/** The seconds of `ergodic run` on a model file, today or in the release. */
export function runSeconds(version: "today" | "release", model: string, ...flags: string[]): number {
  const root = version === "today" ? "." : built();
  // A model file imports the package that it lies in.
  const path = version === "today" ? model : join(root, basename(model));
  if (path !== model) cpSync(model, path);
  const line = [
    join(root, "dist/cli/main.js"),
    "run",
    path,
    ...flags,
    "--out",
    join(CACHE, `run-${version}`),
    "--force",
  ];
  return secondsOf(() => execute(process.execPath, line));
}
