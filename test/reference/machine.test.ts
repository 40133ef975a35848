/** The command on machines that fail it: full disks, limits on addresses, busy files and other line ends. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { createProject, DATA, eventually, failing, inShell, MODEL, posingAsNode } from "../cli/project.js";

const { path, read, write, start, ergodic, refusal, filesOf, chains, savedIteration } = createProject();
const RUN = "run model.ts --data data.csv --seed 1 --chains 2 --warmup 50 --draws 100";
const record = (run) => JSON.parse(read(`${run}/run.json`));
const isLinux = process.platform === "linux";

beforeAll(async () => {
  write("words.conll", "the D\ncat N\nsat V\n\n".repeat(300));
  await Promise.all([ergodic(`${RUN} --out run`), ergodic("train words.conll --out tagger.json")]);
});

describe.runIf(isLinux)("output that cannot be written whole", () => {
  const full = (tail, blocks = 1) => ({ ...inShell(`ulimit -f ${blocks}`, tail), status: 1 });

  test.each([
    "states run --csv",
    "summary run --json --strict",
    "export run",
    "label tagger.json words.conll",
    "--help",
  ])("%s, redirected to a file that fills, ends with status 1", async (line) => {
    expect((await ergodic(line, full("> cut.txt"))).stderr).toMatch(/Error: Cannot write the output.*EFBIG/);
    expect(statSync(path("cut.txt")).size).toBe(1024);
  });

  test("so does a full device, for results and for warnings; a reader that leaves does not", async () => {
    expect((await ergodic("--version", full("> /dev/full"))).stderr).toMatch(/Cannot write the output.*ENOSPC/);
    await ergodic("summary run", full("2> /dev/full"));
    expect((await ergodic("export run", inShell(":", "| head -c 0"))).stderr).not.toMatch(/Error/);
  });

  test.each([
    "export run --out kept.csv",
    "report run --out kept.html",
    "trace run --svg kept.svg",
    "init kept.ts --data data.csv",
    "train words.conll --out kept.json",
  ])("%s names its file, and leaves the earlier one", async (line) => {
    const [name] = line.match(/kept\.\w+/);
    write(name, "earlier");
    expect((await ergodic(`${line} --force`, full("", 0))).stderr).toMatch(`Cannot write ${name} (EFBIG`);
    expect(filesOf(".", new RegExp(`^${name}|tmp$`))).toEqual({ [name]: "earlier" });
  });

  test("CODA's files and a relabelled run's are replaced together or not at all", async () => {
    await ergodic("export run --format coda --out coda --vars sd");
    const before = [filesOf("coda"), filesOf("run")];
    await ergodic("export run --format coda --out coda --force", full("", 8));
    await ergodic("relabel run --method none", full("", 8));
    expect([filesOf("coda"), filesOf("run")]).toEqual(before);
  });

  test("--force keeps the run that it could not replace", async () => {
    await ergodic(`${RUN} --out old`);
    await ergodic(`${RUN} --out old --force --seed 2`, full("", 1));
    expect(chains("old")).toEqual(chains("run"));
    expect((await ergodic(`${RUN} --out old --force --seed 2`, full("", 8))).stderr).toMatch(/kept in old\/\.replaced/);
    expect(chains("old/.replaced")).toEqual(chains("run"));
  });
});

describe.runIf(isLinux)("under a limit on addresses", () => {
  const limited = inShell("ulimit -v 16000000");

  test("a run, a job array and resume keep SIMD, and so the draws of the seed", async () => {
    await ergodic(`${RUN} --out limited --threads 2 --draws 40`, limited);
    await ergodic("resume limited --threads 2 --draws 100", limited);
    await Promise.all([1, 2].map((id) => ergodic(`${RUN} --out tasks --chain-ids ${id}`, limited)));
    const engines = [{ node: process.versions.node, simd: true }];
    for (const run of ["limited", "tasks"]) {
      expect(chains(run)).toEqual(chains("run"));
      expect(record(run).finished.engines).toEqual({ 1: engines, 2: engines });
    }
  });

  test("a chain's process saves it on SIGTERM, ends with its parent, and costs only itself if it dies", async () => {
    const slow = { ...limited, env: { PAUSE: "30" } };
    const first = start(`${RUN} --out cut --threads 1`, slow);
    await eventually(() => savedIteration("cut", 1));
    expect((await first.kill("SIGTERM")).status).toBe(143);
    const reached = savedIteration("cut", 1);
    const second = start("resume cut --threads 1", slow);
    await eventually(() => expect(savedIteration("cut", 1)).toBeGreaterThan(reached));
    // This waits for standard error to close, which the chain's process shares.
    await second.kill("SIGKILL");
    await ergodic("resume cut", limited);
    expect(chains("cut")).toEqual(chains("run"));

    const dying = { ...limited, env: { EXIT: "200" }, status: 1 };
    const { stderr } = await ergodic(`${RUN} --chains 3 --threads 1 --out exited`, dying);
    expect(stderr).toMatch(/chains 1, 3 of 3.*Chain 2 failed: .*status 7/s);
  });
});

test("a task without SIMD, and a resume on another Node, are named by every command on the run", async () => {
  await ergodic(`${RUN} --out mixed --chain-ids 1`);
  await ergodic(`${RUN} --out mixed --chain-ids 2`, { launcher: [process.execPath, "--no-expose-wasm"] });
  expect((await ergodic("summary mixed")).stderr).toMatch(/not available to chain 2,.*used by chain 1\..*other draws/);
  expect(record("mixed")).toMatchObject({
    simd: false,
    finished: { engines: { 1: [{ simd: true }], 2: [{ simd: false }] } },
  });
  const { stderr } = await ergodic("resume mixed --draws 110", posingAsNode("99.1.0"));
  expect(stderr).toMatch(/Note: The run was begun with Node \d+\..*Node 99 sampled chains 1, 2/);
});

test.each(["EPERM", "EBUSY", "EACCES"])("a call that meets %s for a moment is tried again", async (code) => {
  const calls = ["renameSync", "unlinkSync", "rmdirSync", "openSync"];
  await ergodic(`${RUN} --out busy --force`, failing({ calls, path: "^busy", code, times: 1 }));
  expect(chains("busy")).toEqual(chains("run"));
  expect(readdirSync(path("busy")).filter((name) => /lock|tmp|replaced/.test(name))).toEqual([]);
});

test("a lock stays fresh while its holder's main thread is busy, and holds while it is suspended", async () => {
  write(
    "hold.mjs",
    `import { run } from "${new URL("../../dist/node/index.js", import.meta.url)}";
    const stall = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    await run("model.ts", { data: "data.csv", chains: 1, out: "held", onProgress: stall });`,
  );
  const holder = start([], { command: "hold.mjs" });
  await eventually(() => record("held"));
  const age = () => {
    for (const name of ["run.lock", "chain-1.lock"]) utimesSync(path(`held/${name}`), 0, 0);
  };
  age();
  await eventually(() => expect(statSync(path("held/run.lock")).mtimeMs).toBeGreaterThan(0));
  void holder.kill("SIGSTOP");
  age();
  expect(await refusal("resume held")).toMatch(/in use by process/);
});

test.each([
  ["LF", "CRLF"],
  ["CRLF", "LF"],
])(
  "a run made with %s line ends holds in a clone with %s, also if it hashed the bytes as they were",
  async (...ends) => {
    const [made, cloned] = ends.map((end) => (text) => text.replace(/\r?\n/g, end === "LF" ? "\n" : "\r\n"));
    const [folder] = ends;
    const line = (out) =>
      `run ${folder}/model.ts --data ${folder}/data.csv --seed 1 --chains 2 --warmup 50 --draws 50 --out ${folder}/${out}`;
    write(`${folder}/model.ts`, made(MODEL));
    write(`${folder}/data.csv`, made(DATA));
    await Promise.all([ergodic(line("now")), ergodic(line("raw"))]);
    const raw = record(`${folder}/raw`);
    const hash = (name) =>
      createHash("sha256")
        .update(readFileSync(path(`${folder}/${name}`)))
        .digest("hex");
    [raw.model.sha256["model.ts"], raw.data.sha256] = [hash("model.ts"), hash("data.csv")];
    write(`${folder}/raw/run.json`, JSON.stringify(raw, null, 2));
    const texts = ["now", "raw"].flatMap((run) =>
      ["run.json", "chain-1.csv", "chain-2.csv"].map((name) => `${run}/${name}`),
    );
    for (const name of ["model.ts", "data.csv", ...texts])
      write(`${folder}/${name}`, cloned(read(`${folder}/${name}`)));
    for (const run of ["now", "raw"]) {
      expect((await ergodic(`resume ${folder}/${run} --draws 100`)).stderr).not.toMatch(/has changed/);
      expect(chains(`${folder}/${run}`)).toEqual(chains("run"));
    }
  },
);
