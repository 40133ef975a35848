/**
 * Where a sampling thread lives. WebAssembly reserves 10 GB of addresses on each thread, so under a limit on them, as
 * schedulers set, threads would lose SIMD. Each then gets a process of its own, which Node starts without that reserve.
 */
import { fork } from "node:child_process";
import { Worker } from "node:worker_threads";
import { workerFile } from "./installation.js";
import { hasAddressLimit } from "./processes.js";
import type { Reply, Request } from "./thread-messages.js";

/** A running copy of worker.ts. */
export interface Host {
  send(request: Request): void;
  end(): Promise<unknown>;
}

interface Listeners {
  onReply(reply: Reply): void;
  /** May be called more than once, the first time with the cause. */
  onDeath(cause: Error): void;
}

/** Node has it from 20.15. Before that, a limit of 16 GB still leaves room for one reserve in each process. */
const NO_RESERVE = "--disable-wasm-trap-handler";

const exited = (how: string): Error => new Error(`The chain's thread exited with ${how}.`);

/** On a thread of this process where it can be. */
export function startHost(listeners: Listeners): Host {
  return hasAddressLimit() ? startProcess(listeners) : startThread(listeners);
}

function startThread({ onReply, onDeath }: Listeners): Host {
  // The flags of the main script, such as --input-type or a loader, are not for this one.
  const worker = new Worker(workerFile(), { execArgv: [] });
  worker.on("message", onReply).on("error", onDeath);
  worker.on("exit", (status) => onDeath(exited(`status ${status}`)));
  return { send: (request) => worker.postMessage(request), end: () => worker.terminate() };
}

function startProcess({ onReply, onDeath }: Listeners): Host {
  const child = fork(workerFile(), {
    execArgv: process.allowedNodeEnvironmentFlags.has(NO_RESERVE) ? [NO_RESERVE] : [],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  child.on("message", (reply: Reply | Error) => (reply instanceof Error ? onDeath(reply) : onReply(reply)));
  const ended = new Promise<Error>((resolve) => {
    child.on("error", resolve).on("close", (status, signal) => resolve(exited(signal ?? `status ${status}`)));
  }).then(onDeath);
  return {
    // A process that has gone is reported by its end.
    send: (request) => void child.send(request, () => {}),
    end() {
      child.kill("SIGKILL");
      return ended;
    },
  };
}

/** The main thread of such a process. It samples nothing, so that it can end with its parent whatever a model does. */
export function relayToThread(): void {
  const thread = startThread({
    onReply: (reply) => process.send?.(reply, () => {}),
    onDeath: (cause) => process.send?.(cause, () => process.exit()),
  });
  process.on("message", thread.send).on("disconnect", () => process.exit());
  // The parent gets these too, and stops the chain with a checkpoint.
  for (const name of ["SIGINT", "SIGTERM"]) process.on(name, () => {});
  if (!process.connected) process.exit();
}
