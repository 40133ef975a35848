/** Counts a path's statistics in WebAssembly. It uses memory of its own, so the last forward pass stays good. */
import type { Path } from "../transitions.js";
import { type Arena, loadArena } from "./module.js";

interface Tally {
  readonly arena: Arena;
  readonly doubles: Float64Array;
  readonly path: Uint16Array;
  readonly values: Float64Array;
  readonly centres: Float64Array;
  readonly results: Float64Array;
}

/** Shorter paths are counted sooner in place. */
const LEAST_STEPS = 100;

let tally: Tally | undefined;

/** The views, made again whenever the memory has grown. Undefined if the kernels cannot be used or would not pay. */
function tallyFor(steps: number, states: number): Tally | undefined {
  const arena = steps < LEAST_STEPS ? null : loadArena();
  if (!arena) return undefined;
  if (tally?.doubles !== arena.doubles) {
    const { kernels, doubles } = arena;
    const [block, most] = [kernels.TALLY_BLOCK.value, kernels.TALLY_STATES.value];
    tally = {
      arena,
      doubles,
      path: new Uint16Array(doubles.buffer, kernels.tallyPath.value, block),
      values: new Float64Array(doubles.buffer, kernels.tallyValues.value, block),
      centres: new Float64Array(doubles.buffer, kernels.tallyCentres.value, most),
      results: new Float64Array(doubles.buffer, kernels.tallyResults.value, most * most),
    };
  }
  return states <= tally.centres.length ? tally : undefined;
}

function addResults({ results }: Tally, totals: Float64Array): true {
  for (let cell = 0; cell < totals.length; cell++) {
    totals[cell] += results[cell];
    results[cell] = 0;
  }
  return true;
}

/** Adds each pair of successive states (i, j) to totals[i × stride + j]. False if it leaves that to the caller. */
export function simdCountPairs(path: Path, states: number, stride: number, totals: Float64Array): boolean {
  const own = tallyFor(path.length, states);
  if (!own) return false;
  for (let from = 0; from < path.length - 1; from += own.path.length - 1) {
    const block = path.subarray(from, from + own.path.length);
    own.path.set(block);
    own.arena.kernels.tallyPairs(block.length, stride, totals.length);
  }
  return addResults(own, totals);
}

/** Adds each state's sums of 1, d and d², with d the deviation from its centre. False if it leaves that to the caller. */
export function simdSumMoments(y: Float64Array, path: Path, centres: ArrayLike<number>, sums: Float64Array): boolean {
  const own = tallyFor(y.length, centres.length);
  if (!own) return false;
  own.centres.set(centres);
  for (let from = 0; from < y.length; from += own.path.length) {
    const to = Math.min(from + own.path.length, y.length);
    own.path.set(path.subarray(from, to));
    own.values.set(y.subarray(from, to));
    own.arena.kernels.tallyMoments(to - from, centres.length);
  }
  return addResults(own, sums);
}
