/** The passes of a mixture, whose rows of weighted emission factors are already its unnormalised posterior. */
import { multiplyLikelihood } from "./likelihood";
import { rowBytes, sumRow } from "./memory";
import { drawIndex } from "./random";

export function filterIndependent(rows: usize, steps: i32, states: i32): void {
  const bytes = rowBytes(states);
  // Each total lies between 1 and the number of states, so sixteen of them cannot overflow.
  for (let t = 0; t < steps; ) {
    let product: f64 = 1;
    for (const stop = min(t + 16, steps); t < stop; t++, rows += bytes) product *= sumRow(rows, bytes);
    multiplyLikelihood(product);
  }
}

export function sampleIndependent(rows: usize, steps: i32, states: i32, path: usize): void {
  const bytes = rowBytes(states);
  for (let t = 0; t < steps; t++, rows += bytes) store<u16>(path + ((<usize>t) << 1), <u16>drawIndex(rows, states));
}
