/** A thread that builds the model once, and then runs the chains that it is given. */

import { isMainThread, parentPort } from "node:worker_threads";
import { hasSimd } from "../src/trellis/simd/module.js";
import { blameModel } from "./model/evaluate.js";
import { type BuiltModel, buildModel, type ModelSource } from "./model/load.js";
import { type ChainJob, runChain } from "./run-chain.js";
import { relayToThread } from "./thread-host.js";
import type { Reply, Request } from "./thread-messages.js";

const reply = (message: Reply): void => parentPort?.postMessage(message);
const stop = new AbortController();
let source: ModelSource;
let built: Promise<BuiltModel>;
let sampling = false;

// Node would hold a busy thread's output back. What a model prints as it is built, the main thread has printed already.
for (const stream of ["stdout", "stderr"] as const)
  process[stream].write = (chunk: string | Uint8Array): boolean => {
    if (sampling) reply({ kind: "output", stream, chunk });
    return true;
  };

async function run(job: ChainJob): Promise<Reply> {
  try {
    const { model } = await built;
    sampling = true;
    const onProgress = ({ done }: { done: number }): void => reply({ kind: "progress", iteration: done });
    await runChain(model, job, { signal: stop.signal, onProgress });
    return { kind: "done" };
  } catch (thrown) {
    // An error that is sent whole loses its name and its code.
    const { name, message, stack, code }: NodeJS.ErrnoException = blameModel(source.compiled, thrown);
    return { kind: "failed", error: { name, message, stack, code } };
  }
}

parentPort?.on("message", (request: Request) => {
  if (request.kind === "stop") stop.abort();
  else if (request.kind === "simd") reply({ kind: "simd", available: hasSimd() });
  else if (request.kind === "run") run(request.job).then(reply);
  else {
    source = request.source;
    built = buildModel(source);
    // The first job reports the failure.
    built.catch(() => {});
  }
});

if (isMainThread) relayToThread();
