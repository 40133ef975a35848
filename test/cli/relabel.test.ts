import { expect, test } from "vitest";
import { readRun } from "../../node/index.js";
import { createProject, eventually, MODEL } from "./project.js";

const { path, write, start, ergodic, refusal, filesOf, chains } = createProject();
write(
  "switching.ts",
  `import { cycle, permute } from "ergodic/samplers";\n${MODEL.replace("kernel: (standard) => ({", "kernel: (standard) => cycle(permute(), {")}`,
);
const RUN = "run switching.ts --data data.csv --seed 1 --chains 2 --threads 1 --warmup 30 --draws 100";

test("a run is relabelled again by any method, and back to the bytes as sampled", async () => {
  await ergodic(`${RUN} --relabel none --out raw`);
  const sampled = chains("raw");
  expect((await ergodic("relabel raw --method loss", { status: 2 })).stderr).toMatch(/densities of mixtures/);
  const { relabelling, variables } = JSON.parse((await ergodic("relabel raw --method pivotal --json")).stdout);
  expect(relabelling.method).toBe("pivotal");
  expect(relabelling.kept).toBeGreaterThan(0.9);
  expect(variables["mean[1]"].q95).toBeLessThan(variables["mean[2]"].q5);
  await ergodic("relabel raw --method none");
  expect(chains("raw")).toEqual(sampled);
});

test("the online method labels draws on the disk while they are made, and can be stopped and resumed", async () => {
  const live = start(`${RUN} --relabel deviance-online --out live`, { env: { PAUSE: "10" } });
  await eventually(() => expect(readRun(path("live")).draws.lp__[0].length).toBeGreaterThan(20));
  await live.kill("SIGTERM");
  const { draws, complete } = readRun(path("live"));
  expect(complete).toBe(false);
  expect(new Set(draws.label1__[0])).toEqual(new Set([1, 2]));
  expect(Math.max(...draws["mean[1]"][0])).toBeLessThan(Math.min(...draws["mean[2]"][0]));

  await ergodic("resume live");
  await ergodic(`${RUN} --relabel deviance-online --out whole`);
  expect(chains("live")).toEqual(chains("whole"));
});

test("a method that finds no pivots costs a run nothing, and leaves stored draws alone", async () => {
  const { stdout, stderr } = await ergodic(`${RUN} --set states=12 --relabel pivotal:mus --out many`);
  expect(stdout).toContain("Relabelling (stephens)");
  expect(stderr).toMatch(/did not work/);
  const before = filesOf("many");
  expect(await refusal("relabel many --method pivotal:mus")).toMatch(/no pivots/);
  expect(filesOf("many")).toEqual(before);
});
