/** Lock files, which keep two processes from writing the same chain, on one machine or on a shared disk. */
import { rmSync, statSync, utimesSync } from "node:fs";
import { hostname } from "node:os";
import { dirname } from "node:path";
import { InputError } from "../../src/errors.js";
import { createFile, hasCode, readIfPresent } from "../files.js";
import { chainLockPath, runLockPath } from "./layout.js";

const HEARTBEAT_MILLISECONDS = 10_000;
/** Another machine's processes cannot be seen, so its lock counts as abandoned after this long without a heartbeat. */
const ABANDONED_MILLISECONDS = 60_000;

export class BusyError extends InputError {}

interface Holder {
  readonly host: string;
  readonly pid: number;
  /** Tells this process from an earlier one with the same id, as in a restarted container. */
  readonly started: number;
}

const self: Holder = { host: hostname(), pid: process.pid, started: performance.timeOrigin };

/** Does `work` with the sole right to write the chains, and with `run` also to relabel or replace the whole run. */
export async function withLocks<Result>(
  folder: string,
  { chains = [], run = false }: { chains?: readonly number[]; run?: boolean },
  work: () => Result | Promise<Result>,
): Promise<Result> {
  const held: string[] = [];
  const heartbeat = setInterval(() => held.forEach(touch), HEARTBEAT_MILLISECONDS).unref();
  try {
    for (const path of [...(run ? [runLockPath(folder)] : []), ...chains.map((id) => chainLockPath(folder, id))]) {
      acquire(path);
      held.push(path);
    }
    return await work();
  } finally {
    clearInterval(heartbeat);
    for (const path of held) rmSync(path, { force: true });
  }
}

function acquire(path: string): void {
  while (!createFile(path, JSON.stringify(self), { durable: false })) {
    const holder = liveHolder(path);
    if (holder)
      throw new BusyError(
        `${dirname(path)} is in use by process ${holder.pid} on ${holder.host}. ` +
          `Wait for it or stop it. If it is gone, delete ${path}.`,
      );
    rmSync(path, { force: true });
  }
}

function liveHolder(path: string): Holder | undefined {
  try {
    const holder: Holder = JSON.parse(String(readIfPresent(path)));
    if (holder.host !== self.host)
      return Date.now() - statSync(path).mtimeMs < ABANDONED_MILLISECONDS ? holder : undefined;
    return (holder.pid === self.pid ? holder.started === self.started : isRunning(holder.pid)) ? holder : undefined;
  } catch {
    // The lock has just been released, or a power failure left it empty.
    return undefined;
  }
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, "EPERM");
  }
  // A killed process still answers until its parent collects it, which in a container may be never.
  return !/\) Z /.test(String(readIfPresent(`/proc/${pid}/stat`)));
}

function touch(path: string): void {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // A missed heartbeat is no reason to stop sampling.
  }
}
