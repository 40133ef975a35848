/** The input of every diagnostic: checking chains, bringing them to a safe scale, and their moments. */
import { InputError, isList, show } from "../src/errors.js";
import { sum } from "../src/numerics/arrays.js";

/** The draws of one variable, an array per chain. */
export type Chains = readonly ArrayLike<number>[];

/** With fewer, half a chain is too short to show any autocorrelation. */
export const FEWEST_DRAWS = 12;

export const REASONS = {
  empty: "no draws",
  absent: "absent (NaN) in every draw",
  partlyAbsent: "absent (NaN) in some draws, which are left out",
  notFinite: "some draws are not finite",
  constant: "constant",
  constantAtEnd: "constant over as many last draws as the shortest chain has",
  stuck: "chains are stuck at different constants",
  short: `too few draws (${FEWEST_DRAWS} per chain are needed)`,
} as const;

export function checkChains(chains: Chains, name = "The chains"): void {
  if (!Array.isArray(chains) || !chains.every(isList))
    throw new InputError(`${name} must be an array with one array of numbers per chain, but got ${show(chains)}.`);
  for (const chain of chains.filter(Array.isArray)) {
    const index = chain.findIndex((value) => typeof value !== "number");
    if (index >= 0) throw new InputError(`${name} must hold numbers, but draw ${index + 1} is ${show(chain[index])}.`);
  }
}

/** The chains end to end. */
export function pool(chains: Chains): Float64Array {
  const values = new Float64Array(chains.reduce((total, chain) => total + chain.length, 0));
  let start = 0;
  for (const chain of chains) {
    values.set(chain, start);
    start += chain.length;
  }
  return values;
}

/** The least and the greatest value; both are NaN if any value is. */
export function extent(values: ArrayLike<number>): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (Number.isNaN(value)) return [NaN, NaN];
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

export function isConstant(values: ArrayLike<number>): boolean {
  for (let index = 1; index < values.length; index++) if (values[index] !== values[0]) return false;
  return true;
}

/** NaN marks a draw in which the variable does not exist, as when the number of components varies. */
export function withoutAbsent(chain: ArrayLike<number>): Float64Array {
  const values = chain instanceof Float64Array ? chain : Float64Array.from(chain);
  return values.includes(NaN) ? values.filter((value) => !Number.isNaN(value)) : values;
}

/** The last draws of each chain that has any, as many as the shortest has. */
export function equalLengths(chains: Chains): Float64Array[] {
  const started = chains.filter((chain) => chain.length > 0);
  const length = Math.min(...started.map((chain) => chain.length));
  return started.map((chain) => (chain instanceof Float64Array ? chain : Float64Array.from(chain)).subarray(-length));
}

/** Why the diagnostics of these chains are null, if there is a cause that they all share. */
export function whyUndefined(chains: Chains): string | undefined {
  checkChains(chains);
  const equal = equalLengths(chains);
  if (equal.length === 0) return REASONS.empty;
  const [least, most] = extent(chains.filter((chain) => chain.length > 0).flatMap(extent));
  if (!Number.isFinite(least) || !Number.isFinite(most)) return REASONS.notFinite;
  if (least === most && sum(chains.map(({ length }) => length)) > 1) return REASONS.constant;
  if (equal[0].length < FEWEST_DRAWS) return REASONS.short;
  if (!equal.every(isConstant)) return undefined;
  return isConstant(equal.map((chain) => chain[0])) ? REASONS.constantAtEnd : REASONS.stuck;
}

/** Applies a statistic to finite, moving chains of one length. Null if there are none, or the result is not finite. */
export function ifDefined<Result>(chains: Chains, statistic: (chains: Float64Array[]) => Result): Result | null {
  if (whyUndefined(chains)) return null;
  const result = statistic(equalLengths(chains));
  return typeof result === "number" && !Number.isFinite(result) ? null : result;
}

export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

export interface Centred {
  /** (draw − mean) / scale, which is at most 4 in size. */
  readonly values: Float64Array;
  readonly mean: number;
  readonly scale: number;
}

/** Makes squares safe for draws near 1e300 or 1e-300, or with a huge offset. Scaling by a power of two is exact. */
export function centre(draws: ArrayLike<number>): Centred {
  const [least, most] = extent(draws);
  const scale = 2 ** Math.min(1023, Math.floor(Math.log2(Math.max(-least, most) || 1)));
  const values = new Float64Array(draws.length);
  const origin = draws[0] / scale;
  for (let index = 0; index < values.length; index++) values[index] = draws[index] / scale - origin;
  const shift = mean(values);
  for (let index = 0; index < values.length; index++) values[index] -= shift;
  return { values, mean: (origin + shift) * scale, scale };
}

/** Undoes `pool` for chains of one length. */
export function unpool(values: Float64Array, length: number): Float64Array[] {
  return Array.from({ length: values.length / length }, (_, chain) =>
    values.subarray(chain * length, (chain + 1) * length),
  );
}

/** Both halves of each pooled chain, without the middle draw of an odd length. */
export function halves(values: Float64Array, length: number): Float64Array[] {
  const half = Math.floor(length / 2);
  return unpool(values, length).flatMap((chain) => [chain.subarray(0, half), chain.subarray(length - half)]);
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

export function covariance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const meanA = mean(a);
  const meanB = a === b ? meanA : mean(b);
  let total = 0;
  for (let index = 0; index < a.length; index++) total += (a[index] - meanA) * (b[index] - meanB);
  return total / (a.length - 1);
}

export function variance(values: ArrayLike<number>): number {
  return covariance(values, values);
}

/** Applies a statistic to each chain by itself, at its full length. */
export function perChain<Result>(chains: Chains, statistic: (chain: Float64Array) => Result): (Result | null)[] {
  checkChains(chains);
  return chains.map((chain) => ifDefined([chain], ([values]) => statistic(values)));
}
