/** `sample` for a page: the chains run, and are relabelled, in Web Workers, so the page stays responsive. */
import type { SampleOptions } from "../inference/sample.js";
import { iterationsPerChain, resolveSettings, SETTING_KEYS } from "../src/chain.js";
import { type Draws, drawsFromRows, type Fit, type MoveCounts } from "../src/draws.js";
import { checkInteger, checkKeys, InputError, show } from "../src/errors.js";
import { arrayOf, sum } from "../src/numerics/arrays.js";
import { reviveError } from "../src/revive-error.js";
import type { Reply, Request } from "./messages.js";

export interface WorkerSampleOptions extends SampleOptions {
  /** By default, as many workers as the cores and the chains allow. The draws do not depend on it. */
  readonly threads?: number;
  /** Receives each batch of new draws, before relabelling. A chain with nothing new has empty arrays. */
  readonly onDraws?: (draws: Draws) => void;
}

/** The part of a Web Worker that is used, so that the types need no DOM library. */
export interface WebWorker {
  postMessage(message: unknown): void;
  addEventListener(type: "message" | "error", listener: (event: unknown) => void): void;
  terminate(): void;
}

/** `createWorker` starts a script that calls `serveChains`. `input` must be plain data, to be copied to each worker. */
export async function sampleInWorkers(
  createWorker: () => WebWorker,
  input: unknown,
  options: WorkerSampleOptions = {},
): Promise<Fit> {
  if (typeof createWorker !== "function")
    throw new InputError(`sampleInWorkers takes a function that starts a Worker, but got ${show(createWorker)}.`);
  checkKeys("sampleInWorkers", options, [...SETTING_KEYS, "relabel", "signal", "onProgress", "threads", "onDraws"]);
  const { relabel, signal, onProgress, onDraws } = options;
  const settings = resolveSettings(options);
  const threads = checkInteger("threads", options.threads ?? globalThis.navigator?.hardwareConcurrency ?? 2, 1);
  const chains = arrayOf(settings.chains, (at) => ({
    id: at + 1,
    iteration: 0,
    batches: [] as Float64Array[],
    moves: {} as MoveCounts,
  }));
  const total = settings.chains * iterationsPerChain(settings);

  const onReply = (reply: Reply): void => {
    if (reply.kind !== "advanced") return;
    for (const { id, iteration, moves, rows } of reply.chains)
      Object.assign(chains[id - 1], { iteration, moves }).batches.push(rows);
    const fresh = chains.map(({ id }) => reply.chains.find((chain) => chain.id === id)?.rows ?? []);
    if (fresh.some(({ length }) => length > 0)) onDraws?.(drawsFromRows(reply.names, fresh));
    onProgress?.({ done: sum(chains.map(({ iteration }) => iteration)), total });
  };

  const workers = arrayOf(Math.min(threads, settings.chains), () => createWorker());
  const stop = (): void => {
    for (const worker of workers) worker.postMessage({ kind: "stop" } satisfies Request);
  };
  signal?.addEventListener("abort", stop);
  try {
    if (signal?.aborted) stop();
    const shares = workers.map((worker, slot) => {
      const ids = chains.map(({ id }) => id).filter((id) => (id - 1) % workers.length === slot);
      return ask(worker, { kind: "sample", input, settings, ids, relabel }, "sampled", onReply);
    });
    await Promise.all(shares);
    const sampled = chains.map(({ batches, moves }) => ({ rows: joined(batches), moves }));
    return (await ask(workers[0], { kind: "finish", chains: sampled }, "finished")).fit;
  } finally {
    signal?.removeEventListener("abort", stop);
    for (const worker of workers) worker.terminate();
  }
}

/** Resolves to the first reply of the `last` kind, and hands earlier ones to `onReply`. */
function ask<Kind extends Reply["kind"]>(
  worker: WebWorker,
  request: Request,
  last: Kind,
  onReply?: (reply: Reply) => void,
): Promise<Extract<Reply, { kind: Kind }>> {
  return new Promise((resolve, reject) => {
    worker.addEventListener("error", (event) => {
      reject(new Error(`The worker failed: ${(event as ErrorEvent).message ?? "its script could not be loaded"}.`));
    });
    worker.addEventListener("message", (event) => {
      const reply = (event as MessageEvent<Reply>).data;
      try {
        if (reply.kind === "failed") reject(reviveError({ name: reply.name, message: reply.message }));
        else if (reply.kind === last) resolve(reply as Extract<Reply, { kind: Kind }>);
        else onReply?.(reply);
      } catch (error) {
        reject(error);
      }
    });
    try {
      worker.postMessage(request);
    } catch (error) {
      reject(
        new InputError(`The input must be plain data, such as arrays or a file's bytes: ${(error as Error).message}`),
      );
    }
  });
}

function joined(batches: readonly Float64Array[]): Float64Array {
  const rows = new Float64Array(sum(batches.map(({ length }) => length)));
  let filled = 0;
  for (const batch of batches) {
    rows.set(batch, filled);
    filled += batch.length;
  }
  return rows;
}
