/** `run --queue` and `worker`, against a Redis server of the test's own. */
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { Worker } from "bullmq";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createProject, DATA, eventually, inShell, MODEL, posingAsNode } from "../cli/project.js";
import { REDIS, startRedis } from "../support/redis.js";

describe.skipIf(!REDIS)("a queue", () => {
  // The worker has its own copy of the model, and no data.
  const { start, ergodic, refusal, chains, savedIteration, read, write } = createProject();
  const remote = createProject({ "model.ts": MODEL });
  const RUN = "run model.ts --data data.csv --seed 1 --chains 2 --warmup 100 --draws 500";
  const SLOW = { env: { PAUSE: "20" } };
  let server = { url: "" };
  let url = "";

  beforeAll(async () => {
    server = await startRedis(remote.folder);
    url = server.url;
    await ergodic(`${RUN} --out local`);
  });
  afterAll(() => server.stop());

  // A killed worker cannot remove its scratch folder, so that goes where the test removes it.
  const startWorker = ({ env, ...options } = {}, folder = ".") =>
    remote.start(`worker ${folder} --queue ${url} --threads 2`, { ...options, env: { ...env, TMPDIR: remote.folder } });
  const passed = (run, iteration) => eventually(() => expect(savedIteration(run, 1)).toBeGreaterThan(iteration));

  test("the result equals the local run's, though one worker is stopped and another killed in mid-chain", async () => {
    const client = start(`${RUN} --out queued --queue ${url}`);
    const stopped = startWorker(SLOW);
    await passed("queued", 20);
    const { status, stderr } = await stopped.kill("SIGTERM");
    expect([status, stderr]).toEqual([0, expect.stringContaining("handed back")]);

    const killed = startWorker(SLOW);
    await passed("queued", 200);
    await killed.kill("SIGKILL");
    expect(savedIteration("queued", 1)).toBeLessThan(600);

    // A chain that began again from its seed would meet this fault.
    startWorker({ env: { FAIL: "590" } });
    const ended = await client.ended;
    expect(ended.status, ended.stderr).toBe(0);
    expect(ended.stdout).not.toContain("sesame");
    expect(chains("queued")).toEqual(chains("local"));
  });

  test("Ctrl-C frees the workers and leaves no chain in Redis, and resume goes on through the queue", async () => {
    const slow = startWorker(SLOW);
    const client = start(`${RUN} --out cut --queue ${url}`);
    await passed("cut", 20);
    expect((await client.kill("SIGINT")).status).toBe(130);
    await eventually(() => expect(slow.output.stderr.match(/no longer wanted/g)).toHaveLength(2));
    await slow.kill("SIGTERM");
    const redis = new Redis(url);
    expect(await redis.keys("ergodic:chain:*").finally(() => redis.disconnect())).toEqual([]);

    startWorker();
    await ergodic(`resume cut --queue ${url}`);
    expect(chains("cut")).toEqual(chains("local"));
  });

  test("workers with another folder, model or release leave the chains to one that fits, and the run says why", async () => {
    remote.write("empty/notes.txt", "");
    remote.write("edited/model.ts", `${MODEL}// edited\n`);
    cpSync("dist", remote.path("later/dist"), { recursive: true });
    symlinkSync(resolve("node_modules"), remote.path("later/node_modules"));
    remote.write(
      "later/package.json",
      JSON.stringify({ ...JSON.parse(readFileSync("package.json")), version: "99.0.0" }),
    );
    const unfit = [
      startWorker({}, "empty"),
      startWorker({}, "edited"),
      startWorker({ command: "later/dist/cli/main.js" }),
    ];
    const client = start(`${RUN} --out waited --queue ${url}`);
    const reasons = [/no model file "model\.ts"/, /copy of "model\.ts".*differs/, /has Ergodic 99\.0\.0/];
    for (const reason of reasons) await eventually(() => expect(client.output.stderr).toMatch(reason));

    // A clone with other line ends has the same model.
    remote.write("crlf/model.ts", MODEL.replaceAll("\n", "\r\n"));
    startWorker({}, "crlf");
    const { status, stderr } = await client.ended;
    expect([status, stderr.match(/^Note: .*wait for one that can/gm).length], stderr).toEqual([0, 3]);
    expect(chains("waited")).toEqual(chains("local"));
    for (const { output } of unfit) expect(output.stderr).toMatch(/left to another worker/);
  });

  test("a chain that a worker of the first release fails is offered again, but a model's own fault ends it", async () => {
    // Such a worker refuses any other release with an outcome that names none.
    const connection = new Redis(url, { maxRetriesPerRequest: null });
    const outcome = JSON.stringify({ error: { name: "InputError", message: "The worker has Ergodic 0.1.0." } });
    const first = new Worker("ergodic", ({ id }) => connection.hset(`ergodic:chain:${id}`, { outcome }), {
      connection,
    });
    const client = start(`${RUN} --out faulty --queue ${url}`);
    await eventually(() => expect(client.output.stderr).toMatch(/wait for one that can.*0\.1\.0/));
    await first.close().finally(() => connection.disconnect());
    startWorker({ env: { FAIL: "5" } });
    expect(await client.ended).toMatchObject({ status: 2, stderr: expect.stringContaining("a fault in the kernel") });
  });

  test("a worker with another Node and no SIMD is named in notes and in run.json", async () => {
    startWorker({ ...posingAsNode("99.1.0"), launcher: [process.execPath, "--no-expose-wasm"] });
    const { stderr } = await ergodic(`${RUN} --out foreign --queue ${url}`);
    expect(stderr).toMatch(/SIMD was not available to chains 1, 2.*Node 99 sampled chains 1, 2/s);
    const engines = [{ node: "99.1.0", simd: false }];
    expect(JSON.parse(read("foreign/run.json"))).toMatchObject({
      runtime: { node: process.versions.node },
      simd: false,
      finished: { engines: { 1: engines, 2: engines } },
    });
  });

  test.runIf(process.platform === "linux")("a worker under a limit on addresses keeps SIMD", async () => {
    startWorker(inShell("ulimit -v 16000000"));
    await ergodic(`${RUN} --out limited --queue ${url}`);
    expect(chains("limited")).toEqual(chains("local"));
  });

  test("a worker serves a fleet of runs", async () => {
    startWorker();
    write("second.csv", DATA.replace("80", "81"));
    const fit = (data, states) =>
      ergodic(`${RUN} --data ${data} --set states=${states} --draws 20 --out fleet/${states} --json --queue ${url}`);
    const results = await Promise.all([fit("data.csv", 2), fit("second.csv", 3)]);
    expect(results.map(({ stdout }) => "mean[3]" in JSON.parse(stdout).variables)).toEqual([false, true]);
  });

  test("a wrong password, a database out of range and a server that has gone are named", async () => {
    expect(await refusal(`${RUN} --queue ${url.replace("sesame", "barley")}`)).toMatch(/Cannot reach.*WRONGPASS/);
    for (const line of [RUN, "worker"])
      expect(await refusal(`${line} --queue ${url}/99`)).toMatch(/DB index is out of range/);
    await server.stop();
    expect(await remote.refusal(`worker --queue ${url}`)).toMatch(/Cannot reach.*ECONNREFUSED/);
  });
});
