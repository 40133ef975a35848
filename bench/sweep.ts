/** Times the iterations of a model's default kernel. */
import { iterate, type Model } from "ergodic";
import { bestSeconds } from "./harness.js";

/** The seconds of one kept draw, with its parameter updates and its report: the best of five batches. */
export function sweepSeconds(model: Model, batch: number): number {
  const steps = iterate(model, { warmup: batch, seed: 1 });
  steps.next();
  const runBatch = (): void => {
    for (let sweep = 0; sweep < batch; sweep++) steps.next();
  };
  return bestSeconds(runBatch) / batch;
}
