import { expect, test } from "vitest";
import { openRun, readDraws, readRun } from "../../node/index.js";
import { createProject } from "./project.js";

const { path, read, ergodic, chains } = createProject({
  "model.ts": `import { dist, model } from "ergodic";
import { logDensities, mixtureLikelihood } from "ergodic/math";
import { cycle, nuts, permute } from "ergodic/samplers";
const y = [3, -3, 3.1, -3.1, 2.9, -2.95, 1, 1.2, 0.8, 0.9, 1.1, 1];
export default model({
  prior: { direction: dist.independent([dist.vonMises(0, 0), dist.vonMises(0, 0)]) },
  likelihood: ({ direction }) =>
    mixtureLikelihood({ weight: [0.5, 0.5], emission: direction.map((own) => logDensities(y, dist.vonMises(own, 20))) }),
  kernel: cycle(permute(), nuts()),
});`,
});
const RUN = "run model.ts --seed 1 --chains 2 --warmup 100 --json";

test("a run stores angles from −π to π, whatever its history, and every reader unwraps them", async () => {
  const { stdout, stderr } = await ergodic(`${RUN} --draws 200 --threads 2 --out whole`);
  expect(JSON.parse(stdout).variables["direction[2]"].sd).toBeLessThan(0.15);
  expect(stderr.match(/may\s+pass\s+±π/g)).toHaveLength(1);

  const [header, ...rows] = read("whole/chain-1.csv").match(/^[^#\n].*/gm);
  const stored = rows.map((row) => Number(row.split(",")[header.split(",").indexOf("direction.2")]));
  expect(Math.max(...stored.map(Math.abs))).toBeLessThanOrEqual(Math.PI);
  expect(Math.min(...stored)).toBeLessThan(-3);

  const { draws } = readRun(path("whole"));
  expect((await openRun(path("whole"))).fit.draws).toEqual(draws);
  const files = await readDraws(path("whole/chain-1.csv"), path("whole/chain-2.csv"));
  expect(files.draws["direction[2]"]).toEqual(draws["direction[2]"]);

  await ergodic(`${RUN} --draws 50 --threads 1 --out parts`);
  await ergodic("resume parts --draws 200");
  expect(chains("parts")).toEqual(chains("whole"));
});
