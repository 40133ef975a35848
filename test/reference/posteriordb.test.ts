/** The examples from posteriordb, through the command, against its reference draws. */
import { readdirSync, readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { mcseSd } from "ergodic/diagnostics";
import { readRun } from "ergodic/node";
import { expect, test } from "vitest";
import { createProject } from "../cli/project.js";
import { referenceFile } from "../support/reference.js";
import { Z_LIMIT } from "../support/statistics.js";

const folder = referenceFile("data/posteriordb");
const project = createProject({});
const names = readdirSync("examples/posteriordb").map((file) => basename(file, ".ts"));

test.skipIf(!folder).each(names)("%s has the reference's means and standard deviations", async (name) => {
  const [file, data] = [resolve(`examples/posteriordb/${name}.ts`), `${folder}/${name}.data.json`];
  const { stdout } = await project.ergodic(["run", file, "--data", data, "--out", name, "--seed", "1", "--json"]);
  const { variables } = JSON.parse(stdout);
  const { draws } = await readRun(project.path(name));
  const { parameters } = JSON.parse(readFileSync(`${folder}/${name}.reference.json`, "utf8"));
  for (const [variable, { mean, sd, mcse_mean, mcse_sd }] of Object.entries(parameters)) {
    const found = variables[variable];
    expect(found.rhat, variable).toBeLessThan(1.01);
    expect(Math.abs(found.mean - mean) / Math.hypot(found.mcseMean, mcse_mean), variable).toBeLessThan(Z_LIMIT);
    expect(Math.abs(found.sd - sd) / Math.hypot(mcseSd(draws[variable]), mcse_sd), variable).toBeLessThan(Z_LIMIT);
  }
});
