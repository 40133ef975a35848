/** A Redis server that stops answering, but keeps its connections open. */
import { readdirSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { createProject, eventually } from "../cli/project.js";
import { REDIS, startRedis } from "../support/redis.js";

const { folder, start, ergodic, refusal, chains, savedIteration, write, filesOf } = createProject();
const RUN = "run model.ts --data data.csv --seed 1 --chains 1 --warmup 100 --draws 2000";

// Unlike the command, a script ends only once nothing is left open.
const SCRIPT = `import { serveQueue } from "${pathToFileURL(resolve("dist/node/index.js"))}";
const stop = new AbortController();
process.once("SIGINT", () => stop.abort());
await serveQueue(process.argv[2], { threads: 1, signal: stop.signal, onLog: console.error });
`;

test.skipIf(!REDIS)("a frozen server fails a run, holds up no Ctrl-C, and costs no draws", async () => {
  const server = await startRedis(folder);
  onTestFinished(server.stop);
  const { url } = server;
  const slow = { env: { PAUSE: "20", TMPDIR: folder } };
  write("serve.mjs", SCRIPT);
  const workers = [start(`worker --threads 1 --queue ${url}`, slow), start(url, { ...slow, command: "serve.mjs" })];
  const [left, stopped] = ["left", "stopped"].map((out) => start(`${RUN} --out ${out} --queue ${url}`));
  for (const run of ["left", "stopped"]) await eventually(() => savedIteration(run, 1));
  const patient = start(`worker --queue ${url}`, { env: { TMPDIR: folder } });
  await eventually(() => expect(patient.output.stderr).toMatch(/Waiting for chains/));
  server.signal("SIGSTOP");

  const ends = await Promise.all([stopped, ...workers].map(({ kill }) => kill("SIGINT")));
  expect(ends.map(({ status }) => status)).toEqual([130, 0, 0]);
  expect(readdirSync(folder).filter((name) => name.startsWith("ergodic-worker"))).toEqual([]);
  expect(await refusal(`${RUN} --out late --queue ${url}`)).toMatch(/Cannot reach.*does not answer/);
  // None of those waited for the server to be given up.
  expect(left.output.stderr).toBe("");
  await ergodic(`${RUN} --out local`);
  expect(await left.ended).toMatchObject({ status: 1, stderr: expect.stringMatching(/Lost the queue.*resume/) });
  expect(filesOf("left", /lock/)).toEqual({});

  server.signal("SIGCONT");
  await Promise.all([ergodic(`resume left --queue ${url}`), ergodic("resume stopped")]);
  for (const run of ["left", "stopped"]) expect(chains(run)).toEqual(chains("local"));
});
