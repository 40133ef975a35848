/** The worker's side of `sampleInWorkers`. */
import { checkRelabelMethod, relabelOrFallBack } from "../diagnostics/relabel/relabel.js";
import { Chain, columnNames } from "../src/chain.js";
import { advanceChains, assembleFit, checkModel } from "../src/driver.js";
import { InputError, show } from "../src/errors.js";
import type { Model } from "../src/model.js";
import type { Reply, Request, SampledChain } from "./messages.js";

type Task = Extract<Request, { kind: "sample" }>;

const REPLY_MILLISECONDS = 50;

/** Call this at the top level of a worker's script, before any `await`. `build` receives the page's `input`. */
export function serveChains<Input>(build: (input: Input) => Model | Promise<Model>): void {
  if (typeof build !== "function")
    throw new InputError(`serveChains takes a function from the page's input to a model, but got ${show(build)}.`);
  const stop = new AbortController();
  let finish: (chains: SampledChain[]) => Reply;

  async function start(task: Task): Promise<Reply> {
    const model = await build(task.input as Input);
    checkModel("serveChains", model);
    checkRelabelMethod(model, task.relabel);
    finish = (chains) => {
      const fit = assembleFit(model, task.settings, chains);
      return { kind: "finished", fit: relabelOrFallBack(model, fit, { method: task.relabel }) };
    };
    await sampleChains(model, task, stop.signal);
    return { kind: "sampled" };
  }

  addEventListener("message", async ({ data: request }: MessageEvent<Request>) => {
    try {
      if (request.kind === "stop") stop.abort();
      else reply(request.kind === "sample" ? await start(request) : finish(request.chains));
    } catch (error) {
      const { name, message } = error instanceof Error ? error : new Error(String(error));
      reply({ kind: "failed", name, message });
    }
  });
}

async function sampleChains(model: Model, { settings, ids }: Task, signal: AbortSignal): Promise<void> {
  const chains = ids.map((id) => new Chain(model, settings, id));
  const unsent = new Map(chains.map((chain) => [chain, [] as number[][]]));
  let nextReply = 0;
  const send = (): void => {
    const advances = [...unsent].map(([{ id, iteration, moves }, rows]) => {
      return { id, iteration, moves, rows: Float64Array.from(rows.splice(0).flat()) };
    });
    reply({ kind: "advanced", names: columnNames(model), chains: advances });
    nextReply = performance.now() + REPLY_MILLISECONDS;
  };
  await advanceChains(chains, (chain, row) => unsent.get(chain)?.push(row), {
    signal,
    onProgress: () => performance.now() >= nextReply && send(),
  });
  send();
}

function reply(message: Reply): void {
  postMessage(message);
}
