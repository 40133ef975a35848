import { existsSync, readFileSync, rmSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { createProject, DATA, eventually, inShell, MODEL } from "./project.js";

const { path, read, write, start, ergodic, refusal, filesOf, chains, savedIteration } = createProject();
const RUN = "run model.ts --data data.csv --seed 1 --chains 4 --warmup 100 --thin 2";
const SLOW = { env: { PAUSE: "10" } };
let unbroken = {};
let printed = "";

beforeAll(async () => {
  printed = (await ergodic(`${RUN} --draws 150 --threads 1 --out unbroken`)).stdout;
  unbroken = chains("unbroken");
});

test("a run prints its priors, kernel, engine and summary", () => {
  expect(printed).toMatch(/Priors {2}mean.*Kernel .*Using {3}1 thread, WebAssembly SIMD.*transition\[2,1\]/s);
  expect(Object.keys(unbroken)).toHaveLength(4);
});

test("the same bytes on 1, 2 and 4 threads, and chains that differ from each other", async () => {
  await ergodic(`${RUN} --draws 150 --threads 2 --out two`);
  await ergodic(`${RUN.replace("data.csv", "-")} --draws 150 --threads 4 --out four`, { input: DATA });
  expect(chains("two")).toEqual(unbroken);
  expect(chains("four")).toEqual(unbroken);
  expect(read("four/input.data")).toBe(DATA);
  expect(new Set(Object.values(unbroken).map((text) => text.match(/^-\d.*/m)[0])).size).toBe(4);
});

test("the commands that read a run print JSON", async () => {
  const json = async (line) => JSON.parse((await ergodic(`${line} --json`)).stdout);
  expect((await json("diagnose unbroken")).variables["mean[1]"].gewekeZ).toHaveLength(4);
  expect((await json("acf unbroken --lags 3")).variables["mean[1]"][3]).toHaveLength(4);
  expect((await json("trace unbroken --vars sd")).variables["sd[2]"][0]).toHaveLength(150);
  const files = Object.keys(unbroken).map((name) => `unbroken/${name}`);
  expect((await json(`summary ${files.join(" ")}`)).variables).toEqual((await json("summary unbroken")).variables);
});

test("a run is not overwritten without --force, nor by a model that cannot start", async () => {
  expect(await refusal(`${RUN} --out unbroken`)).toMatch(/already holds a run.*--force/);
  await refusal(`${RUN} --out unbroken --force --threads 1`, { env: { FAIL: "1" } });
  expect(chains("unbroken")).toEqual(unbroken);
});

test("--force puts the old run back if the new model is refused after it has started", async () => {
  write(
    "late.ts",
    `import { dist, model } from "ergodic";
    export default model({ prior: { x: dist.normal(0, 1) }, logLikelihood: ({ x }) => -Math.sqrt(x) });`,
  );
  expect(await refusal("run late.ts --seed 1 --out unbroken --force")).toMatch(/NaN or infinite/);
  expect(chains("unbroken")).toEqual(unbroken);
  expect((await ergodic("summary unbroken")).stdout).toContain("transition[2,1]");
  expect(filesOf("unbroken", /replaced/)).toEqual({});
});

test("a chain that finds another's checkpoint starts again from its seed", async () => {
  await ergodic(`${RUN} --draws 50 --out mixed`);
  write("mixed/chain-2.checkpoint", readFileSync(path("mixed/chain-1.checkpoint")));
  await ergodic("resume mixed --draws 150");
  expect(chains("mixed")).toEqual(unbroken);
});

test("a job array goes on after its finished chains were relabelled", async () => {
  await ergodic(`${RUN} --draws 150 --out early --chain-ids 1`);
  await ergodic("relabel early --method ecr");
  await ergodic(`${RUN} --draws 150 --out early --chain-ids 2-4`);
  expect(JSON.parse(read("early/run.json")).finished.relabelling.method).toBe("ecr");
});

describe("a run ends with the bytes of an unbroken one", () => {
  test("after Ctrl-C in warm-up, and then kill -9; meanwhile it can be read but not written", async () => {
    const first = start(`${RUN} --draws 150 --threads 1 --out cut`, { env: { PAUSE: "100" } });
    await eventually(() => savedIteration("cut", 1));
    expect(await first.kill("SIGINT")).toMatchObject({ status: 130, stderr: expect.stringContaining("resume cut") });
    expect(savedIteration("cut", 1)).toBeLessThan(100);

    const second = start("resume cut --threads 1", SLOW);
    await eventually(() => expect(savedIteration("cut", 1)).toBeGreaterThan(110));
    void second.kill("SIGSTOP");
    const { warnings, variables } = JSON.parse((await ergodic("summary cut --json")).stdout);
    expect(warnings[0]).toMatch(/not finished/);
    expect(variables["mean[1]"].mean).toBeGreaterThan(40);
    expect(await refusal("resume cut --threads 1")).toMatch(/in use by process/);
    await second.kill("SIGKILL");

    await ergodic("resume cut --threads 1");
    expect(chains("cut")).toEqual(unbroken);
    expect(filesOf("cut", /lock|tmp/)).toEqual({});
  });

  test("after the disk fills up", async () => {
    // A limit on the size of a file fails a write part of the way through, as a full disk does.
    const { stderr } = await ergodic(`${RUN} --draws 150 --threads 1 --out full`, {
      ...inShell("ulimit -f 16"),
      status: 1,
    });
    expect(stderr).toMatch(/no room left.*ergodic resume/);
    await ergodic("resume full --threads 1");
    expect(chains("full")).toEqual(unbroken);
  });

  test("after more draws are added, and a checkpoint is damaged", async () => {
    await ergodic(`${RUN} --draws 60 --threads 1 --out short`);
    write("short/chain-2.checkpoint", read("short/chain-2.checkpoint").slice(0, 300));
    await ergodic("resume short --draws 150 --threads 1");
    expect(chains("short")).toEqual(unbroken);
    expect(await refusal("resume short --draws 100 --threads 1")).toMatch(/has 150/);
  });

  test("after one chain fails, which does not cost the others", async () => {
    const failing = { env: { FAIL: "1100" }, status: 1 };
    const { stdout, stderr } = await ergodic(`${RUN} --draws 150 --threads 1 --out failed --json`, failing);
    expect(stderr).toMatch(/Chain 3 failed: model\.ts, line 9: a fault in the kernel/);
    expect(JSON.parse(stdout).warnings[0]).toMatch(/150 of 150 draws from chains 1, 2, 4 of 4/);
    await ergodic("resume failed --threads 1");
    expect(chains("failed")).toEqual(unbroken);
  });

  test("when the tasks of a job array fill one folder at once", async () => {
    const task = (ids) => `${RUN} --draws 150 --threads 1 --out array --chain-ids ${ids}`;
    await Promise.all([ergodic(task("1,4")), ergodic(task("2-3"))]);
    expect(chains("array")).toEqual(unbroken);
    expect(await refusal(`${task(1)} --seed 2`)).toMatch(/--seed 1, not 2/);
  });
});

test("a chain that ends its thread costs only itself", async () => {
  const options = { env: { EXIT: "150" }, status: 1 };
  const { stderr } = await ergodic(`${RUN} --chains 3 --draws 10 --threads 1 --out exited`, options);
  expect(stderr).toMatch(/chains 1, 3 of 3.*Chain 2 failed: .*status 7/s);
});

test("--until-ess samples until it is reached, or says that it met the cap", async () => {
  const line = `${RUN} --chains 2 --draws 50 --threads 1 --out until --json --until-ess 300 --max-draws 100`;
  expect(JSON.parse((await ergodic(line)).stdout).warnings[0]).toMatch(/cap of 100 draws per chain/);
  const { variables } = JSON.parse((await ergodic("resume until --threads 1 --json --max-draws 9000")).stdout);
  const sizes = Object.values(variables).flatMap(({ essBulk, essTail }) => [essBulk ?? Infinity, essTail ?? Infinity]);
  expect(Math.min(...sizes)).toBeGreaterThanOrEqual(300);
  expect(JSON.parse(read("until/run.json")).settings.draws).toBeLessThan(9000);
});

test("without WebAssembly a run says so, and still samples", async () => {
  const launcher = [process.execPath, "--no-expose-wasm"];
  const { stdout } = await ergodic(`${RUN} --chains 1 --draws 10 --out plain`, { launcher });
  expect(stdout).toMatch(/plain JavaScript.*mean\[2\]/s);
  expect((await ergodic("resume plain --draws 20")).stderr).toMatch(/Begun without SIMD and resumed with it/);
});

test("a changed model or data file is noticed", async () => {
  write("data.csv", `${DATA}80,2\n`);
  expect(await refusal("resume unbroken --draws 200 --threads 1")).toMatch(/data\.csv has changed/);
  write("data.csv", DATA);
  write("model.ts", `${MODEL}\n`);
  expect((await ergodic("summary unbroken")).stderr).toMatch(/model\.ts has changed/);
  rmSync(path("model.ts"));
  expect(await refusal("states unbroken")).toMatch(/model file of unbroken is missing/);
  expect(chains("unbroken")).toEqual(unbroken);
  expect(existsSync(path("unbroken/run.lock"))).toBe(false);
});

test("so is a change that no hash covers, and a model that differs from thread to thread", async () => {
  write(
    "loose.js",
    `import { dist, model } from "ergodic";
const y = Number(process.env.Y ?? Math.random());
export default model({ prior: { mu: dist.normal(0, 1) }, logLikelihood: ({ mu }) => dist.normal(mu, 1).logDensity(y) });`,
  );
  const line = "run loose.js --chains 1 --warmup 20 --draws 20 --out loose --force";
  expect((await ergodic(line)).stderr).toMatch(/not the same each time that it is built/);
  expect((await ergodic(line, { env: { Y: "1" } })).stderr).not.toMatch(/not the same/);
  expect(await refusal("resume loose --draws 30", { env: { Y: "2" } })).toMatch(/another log posterior/);
});
