/**
 * The parameter of Puolamäki and Kaski's (2009) soft methods: β[i × G + g], the probability that observation i is in
 * group g. Both fit it by EM, and differ in how they share a draw's clusters out among the groups.
 */
import { sum } from "../../src/numerics/arrays.js";

/** A β of exactly 0 or 1 could never move again. */
const EDGE = 1e-6;
const TOLERANCE = 1e-6;
const MAX_CYCLES = 70;
/** β is fitted to this many draws at most, evenly spread. */
export const FITTED_DRAWS = 1000;

export function inside(probability: number): number {
  return Math.min(1 - EDGE, Math.max(EDGE, probability));
}

/** sums[g × L + l] = Σ table[i × G + g] over the observations i of cluster l, where `sums` has G × L entries. */
export function sumByCluster(table: Float64Array, labels: Uint16Array, sums: Float64Array): void {
  const groups = table.length / labels.length;
  const clusters = sums.length / groups;
  sums.fill(0);
  for (let i = 0; i < labels.length; i++)
    for (let g = 0; g < groups; g++) sums[g * clusters + labels[i]] += table[i * groups + g];
}

/** Adds weights[g × L + l] to counts[i × G + g] for the observations i of cluster l. */
export function addByCluster(weights: Float64Array, labels: Uint16Array, counts: Float64Array): void {
  const groups = counts.length / labels.length;
  const clusters = weights.length / groups;
  for (let i = 0; i < labels.length; i++)
    for (let g = 0; g < groups; g++) counts[i * groups + g] += weights[g * clusters + labels[i]];
}

/**
 * Repeats an EM step until β comes to rest. Where groups overlap EM creeps, so each cycle extrapolates from two steps
 * (SQUAREM: Varadhan and Roland 2008), with a reach that grows only while the steps keep shrinking.
 */
export function fitMembership(
  first: Float64Array,
  step: (beta: Float64Array) => Float64Array,
  cycles = MAX_CYCLES,
): { beta: Float64Array; isSettled: boolean } {
  let [beta, reach, lastLength] = [first, 1, Infinity];
  for (let cycle = 0; cycle < cycles; cycle++) {
    const once = step(beta);
    const change = once.map((value, cell) => value - beta[cell]);
    if (change.every((value) => Math.abs(value) < TOLERANCE)) return { beta: once, isSettled: true };
    const bend = step(once).map((value, cell) => value - once[cell] - change[cell]);
    const [length, bendLength] = [change, bend].map((values) => Math.sqrt(sum(values.map((value) => value ** 2))));
    reach = length < lastLength ? 2 * reach : Math.max(1, reach / 4);
    lastLength = length;
    const stride = Math.max(1, Math.min(reach, length / bendLength));
    beta = step(beta.map((value, cell) => inside(value + 2 * stride * change[cell] + stride ** 2 * bend[cell])));
  }
  return { beta, isSettled: false };
}

export function describeFit(draws: number, isSettled: boolean): string {
  const subsample = draws > FITTED_DRAWS ? ` The model was fitted to ${FITTED_DRAWS} of the draws.` : "";
  return subsample + (isSettled ? "" : ` Its fit was still moving after ${MAX_CYCLES} cycles of EM.`);
}
