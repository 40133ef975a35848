/** A Redis server of a test's own, on the loopback address. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { expect } from "vitest";
import { eventually } from "../cli/project.js";
import { findProgram } from "./programs.js";

export const REDIS = findProgram("redis-server");

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Its password is "sesame". */
export async function startRedis(folder) {
  const port = await freePort();
  const flags = ["--port", port, "--bind", "127.0.0.1", "--save", "", "--requirepass", "sesame"];
  const server = spawn(REDIS, flags, { cwd: folder });
  const ended = once(server, "exit");
  let log = "";
  server.stdout.on("data", (text) => {
    log += text;
  });
  await eventually(() => expect(log).toMatch(/Ready to accept connections/));
  return {
    url: `redis://:sesame@127.0.0.1:${port}`,
    signal: (name) => server.kill(name),
    stop() {
      server.kill("SIGKILL");
      return ended;
    },
  };
}
