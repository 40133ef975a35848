/** A user's folder, with the built command to run in it. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll, expect, onTestFinished, vi } from "vitest";

export const COMMAND = resolve("dist/cli/main.js");

const PRELOAD = `--require ${JSON.stringify(resolve("test/cli/faults.cjs"))}`;

/** Sixty of Old Faithful's waiting times. */
export const DATA = `${readFileSync("examples/data/geyser.csv", "utf8").split("\n").slice(0, 61).join("\n")}\n`;

/** PAUSE slows each iteration without using the processor, and FAIL strikes a thread's FAIL-th iteration. */
export const MODEL = `import { family, hmm } from "ergodic";
const { PAUSE = 0, FAIL, EXIT } = process.env;
const lock = new Int32Array(new SharedArrayBuffer(4));
let steps = 0;
export default (data, { states = 2 }) =>
  hmm({ y: data.numbers("waiting"), states, family: family.normal(), kernel: (standard) => ({
    ...standard,
    step(...context) {
      if (++steps === Number(FAIL)) throw new Error("a fault in the kernel");
      if (steps === Number(EXIT)) process.exit(7);
      Atomics.wait(lock, 0, 0, Number(PAUSE));
      return standard.step(...context);
    },
  }) });
`;

/** Sampled by NUTS, so its files have all of that sampler's columns. */
export const RAGGED = `import { dist, model } from "ergodic";
import { observe } from "ergodic/math";
export default model({
  prior: { mu: dist.normal(0, 1) },
  likelihood: ({ mu }) => observe(3, dist.normal(mu, 1)),
  report: ({ mu }) => ({ steps: [[mu], [mu + 1, mu + 2]] }),
});
`;

/** The folder lasts as long as the test file. */
export function createProject(files = { "model.ts": MODEL, "data.csv": DATA }) {
  const folder = mkdtempSync(join(tmpdir(), "ergodic-project-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const read = (name) => readFileSync(path(name), "utf8");

  function write(name, content) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  }

  /** `line` is split at spaces, unless it is an array. `launcher` is the program and flags that run the command. */
  function start(
    line,
    { env = {}, input = "", launcher = [process.execPath], command = COMMAND, isShared = false } = {},
  ) {
    const words = [...launcher.slice(1), command, ...(Array.isArray(line) ? line : line.split(" "))];
    const child = spawn(launcher[0], words, { cwd: folder, env: { ...process.env, ...env } });
    if (!isShared) onTestFinished(() => void child.kill("SIGKILL"));
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"])
      child[stream].setEncoding("utf8").on("data", (text) => {
        output[stream] += text;
      });
    child.stdin.on("error", () => {}).end(input);
    const ended = once(child, "close").then(([status, signal]) => ({ status: status ?? signal, ...output }));
    return { output, ended, kill: (signal) => child.kill(signal) && ended };
  }

  async function ergodic(line, options = {}) {
    const result = await start(line, { ...options, isShared: true }).ended;
    expect(result.status, result.stderr).toBe(options.status ?? 0);
    return result;
  }

  /** Expects status 2, no result, and one line of error, which it returns. */
  async function refusal(line, options = {}) {
    const { stderr } = await ergodic(line, { ...options, status: 2 });
    expect(stderr).toMatch(/^Error: [^\n]+\n$/);
    return stderr;
  }

  const filesOf = (run, pattern = /^/) =>
    Object.fromEntries(
      readdirSync(path(run))
        .filter((name) => pattern.test(name))
        .map((name) => [name, read(`${run}/${name}`)]),
    );
  const chains = (run) => filesOf(run, /^chain-\d+\.csv$/);
  const savedIteration = (run, id) => JSON.parse(read(`${run}/chain-${id}.checkpoint`).split("\n")[0]).iteration;
  for (const [name, content] of Object.entries(files)) write(name, content);
  return { folder, path, read, write, start, ergodic, refusal, filesOf, chains, savedIteration };
}

/** Waits until `check` stops throwing. */
export function eventually(check) {
  return vi.waitFor(check, { timeout: 120_000, interval: 20 });
}

/** Options under which the command runs in bash, after `setUp` and with `tail` after it. */
export function inShell(setUp, tail = "") {
  return {
    launcher: [
      "bash",
      "-c",
      `set -o pipefail; ${setUp}; ${tail.includes("|") ? "" : "exec"} "$@" ${tail}`,
      "bash",
      process.execPath,
    ],
  };
}

/** Options under which the `calls` of node:fs fail with `code` on paths that match: always, or `times` before each success. */
export function failing(fault) {
  return { env: { FAULT: JSON.stringify(fault), NODE_OPTIONS: PRELOAD } };
}

/** Options under which every thread of the command takes itself for another version of Node. */
export function posingAsNode(version) {
  return { env: { POSE: version, NODE_OPTIONS: PRELOAD } };
}
