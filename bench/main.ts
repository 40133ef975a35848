/** `npm run bench -- [--stan] [SUITE...]`: runs the suites, each in a fresh process, and prints a Markdown table. */
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { bundle, withStan } from "./harness.js";

/** The long studies pass or fail, so they run as tests, after the table. */
const STUDIES = "studies";

const suites = [...readdirSync("bench/suites").map((file) => basename(file, ".ts")), STUDIES];
const asked = process.argv.slice(2).filter((argument) => argument !== "--stan");
const unknown = asked.find((name) => !suites.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Choose from: ${suites.join(", ")}.`);
  process.exit(2);
}

function runNode(...args: string[]): void {
  if (spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}

const chosen = asked.length > 0 ? asked : suites;
const timed = chosen.filter((name) => name !== STUDIES);
const printer = bundle("bench/print-suite.ts");
if (timed.length > 0) console.log("| work | measured | mark | behind it |\n|---|---|---|---|");
for (const name of timed) runNode(printer, bundle(`bench/suites/${name}.ts`), ...(withStan ? ["--stan"] : []));
if (chosen.includes(STUDIES)) runNode("node_modules/vitest/vitest.mjs", "run", "--project", STUDIES);
