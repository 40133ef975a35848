/** `run --queue` and `worker`, against a Redis server of the test's own. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:net";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createProject, DATA, eventually, MODEL } from "../cli/project.js";
import { findProgram } from "../support/programs.js";

const program = findProgram("redis-server");

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

describe.skipIf(!program)("a queue", () => {
  // The worker has its own copy of the model, and no data.
  const { start, ergodic, refusal, chains, savedIteration, write, path } = createProject();
  const remote = createProject({ "model.ts": MODEL });
  const RUN = "run model.ts --data data.csv --seed 1 --chains 2 --warmup 100 --draws 500";
  const SLOW = { env: { PAUSE: "20" } };
  const servers = [];
  let url = "";

  beforeAll(async () => {
    const port = await freePort();
    const flags = ["--port", port, "--bind", "127.0.0.1", "--save", "", "--requirepass", "sesame"];
    servers.push(spawn(program, flags, { cwd: remote.folder }));
    let log = "";
    servers[0].stdout.on("data", (text) => {
      log += text;
    });
    await eventually(() => expect(log).toMatch(/Ready to accept connections/));
    url = `redis://:sesame@127.0.0.1:${port}`;
    await ergodic(`${RUN} --out local`);
  });
  afterAll(() => servers[0]?.kill());

  // A killed worker cannot remove its scratch folder, so that goes where the test removes it.
  const startWorker = ({ env } = {}) =>
    remote.start(`worker --queue ${url} --threads 2`, { env: { ...env, TMPDIR: remote.folder } });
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

  test("a worker refuses a model that is not under its folder, and goes on to serve a fleet", async () => {
    startWorker();
    write("other.ts", MODEL);
    expect(await refusal(`run other.ts --data data.csv --out other --queue ${url}`)).toMatch(
      /no model file "other\.ts"/,
    );
    expect(existsSync(path("other"))).toBe(false);

    write("second.csv", DATA.replace("80", "81"));
    const fit = (data, states) =>
      ergodic(`${RUN} --data ${data} --set states=${states} --draws 20 --out fleet/${states} --json --queue ${url}`);
    const results = await Promise.all([fit("data.csv", 2), fit("second.csv", 3)]);
    expect(results.map(({ stdout }) => "mean[3]" in JSON.parse(stdout).variables)).toEqual([false, true]);
  });

  test("a wrong password and a server that has gone are named", async () => {
    expect(await refusal(`${RUN} --queue ${url.replace("sesame", "barley")}`)).toMatch(/Cannot reach.*WRONGPASS/);
    servers[0].kill();
    await once(servers[0], "exit");
    expect(await remote.refusal(`worker --queue ${url}`)).toMatch(/Cannot reach.*ECONNREFUSED/);
  });
});
