/** `npm run bench -- [--stan] [SUITE...]`: runs the suites, each in a fresh process, and prints a Markdown table. */
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { bundle, withStan } from "./harness.js";

const suites = readdirSync("bench/suites").map((file) => basename(file, ".ts"));
const asked = process.argv.slice(2).filter((argument) => argument !== "--stan");
const unknown = asked.find((name) => !suites.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Choose from: ${suites.join(", ")}.`);
  process.exit(2);
}

const printer = bundle("bench/print-suite.ts");
console.log("| work | measured | mark | behind it |\n|---|---|---|---|");
for (const name of asked.length > 0 ? asked : suites) {
  const args = [printer, bundle(`bench/suites/${name}.ts`), ...(withStan ? ["--stan"] : [])];
  if (spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
