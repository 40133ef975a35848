/**
 * NAME FOLDER SEED: runs four chains one after another with the defaults, and prints what stan.R does. The seconds
 * include tracing the model, and the engine's own compiling of everything from cold.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Model, sample, summary, type Table } from "ergodic";
import { readData } from "ergodic/node";
import { POSTERIORS } from "./posteriors.js";

const [name, folder, seed] = process.argv.slice(2);
const build: (data: Table) => Model = POSTERIORS[name];
const data = await readData(join(folder, `${name}.data.json`));
const start = performance.now();
const fit = await sample(build(data), { seed: Number(seed) });
const seconds = (performance.now() - start) / 1000;

const { parameters } = JSON.parse(readFileSync(join(folder, `${name}.reference.json`), "utf8"));
const { variables } = summary(fit);
console.log(
  "result",
  Math.min(...Object.keys(parameters).map((variable) => variables[variable].essBulk ?? 0)),
  seconds,
);
