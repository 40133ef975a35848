/** Lock files, which keep two processes from writing the same chain, on one machine or on a shared disk. */
import { statSync } from "node:fs";
import { hostname } from "node:os";
import { dirname, resolve } from "node:path";
import { Worker } from "node:worker_threads";
import { InputError } from "../../src/errors.js";
import { createFile, readIfPresent, removeFile } from "../files.js";
import { birthOf, isRunning } from "../processes.js";
import { chainLockPath, runLockPath } from "./layout.js";

const HEARTBEAT_MILLISECONDS = 10_000;
/** A lock that has had no heartbeat for this long is abandoned, unless its very process can be seen to live. */
const ABANDONED_MILLISECONDS = 60_000;

// On a thread of its own, since relabelling may keep the main one busy for minutes. A missed beat is no reason to stop.
const HEARTBEAT = `
const { parentPort } = require("node:worker_threads");
parentPort.on("message", (path) =>
  setInterval(() => require("node:fs").utimes(path, new Date(), new Date(), () => {}), ${HEARTBEAT_MILLISECONDS}),
);`;

export class BusyError extends InputError {}

interface Holder {
  readonly host: string;
  readonly pid: number;
  /** Tells this process from an earlier one with the same id, as in a restarted container. */
  readonly started: number;
  /** Lets another process tell the same. */
  readonly birth?: string;
}

const self: Holder = { host: hostname(), pid: process.pid, started: performance.timeOrigin };

/** Does `work` with the sole right to write the chains, and with `run` also to relabel or replace the whole run. */
export async function withLocks<Result>(
  folder: string,
  { chains = [], run = false }: { chains?: readonly number[]; run?: boolean },
  work: () => Result | Promise<Result>,
): Promise<Result> {
  const held: string[] = [];
  const heartbeat = new Worker(HEARTBEAT, { eval: true, execArgv: [], resourceLimits: { codeRangeSizeMb: 16 } });
  heartbeat.on("error", () => {}).unref();
  const holder = JSON.stringify({ ...self, birth: birthOf(self.pid) });
  try {
    for (const path of [...(run ? [runLockPath(folder)] : []), ...chains.map((id) => chainLockPath(folder, id))]) {
      acquire(path, holder);
      held.push(path);
      heartbeat.postMessage(resolve(path));
    }
    return await work();
  } finally {
    void heartbeat.terminate();
    held.forEach(removeFile);
  }
}

function acquire(path: string, content: string): void {
  while (!createFile(path, content, { durable: false })) {
    const holder = liveHolder(path);
    if (holder)
      throw new BusyError(
        `${dirname(path)} is in use by process ${holder.pid} on ${holder.host}. ` +
          `Wait for it or stop it. If it is gone, delete ${path}.`,
      );
    removeFile(path);
  }
}

function liveHolder(path: string): Holder | undefined {
  const text = String(readIfPresent(path));
  try {
    const holder: Holder = JSON.parse(text);
    return isLive(holder, Date.now() - statSync(path).mtimeMs < ABANDONED_MILLISECONDS) ? holder : undefined;
  } catch {
    // The lock has just been released, or a power failure left it empty.
    return undefined;
  }
}

function isLive({ host, pid, started, birth }: Holder, isFresh: boolean): boolean {
  if (host !== self.host) return isFresh;
  if (pid === self.pid) return started === self.started;
  // A process that is suspended has no heartbeat, and one that has been given a dead holder's id is another.
  return isRunning(pid) && (isFresh || (birth !== undefined && birth === birthOf(pid)));
}
