/**
 * The passes over a stochastic matrix whose entries all exceed 1e-60. Every state then receives at least that share
 * of the filter at every step, so whatever underflow took from it earlier is far below rounding error.
 * A row of `alpha` holds a step's emission factors until the filter overwrites them.
 */
import { multiplyLikelihood } from "./likelihood";
import { addLanes, dot, get, rowBytes, scaleRow, set, sumRow } from "./memory";
import { drawIndex, uniform } from "./random";
import { filterFew } from "./small";

export const RESCALE_BELOW: f64 = 1e-30;
export const GIVE_UP_BELOW: f64 = 1e-100;

/** Writes `width` vectors of previous × matrix, kept in registers, times any `factors`, and returns their sum. */
@inline function advance(width: i32, previous: usize, states: i32, columns: usize, bytes: usize, factors: usize, at: usize, out: usize): v128 {
  columns += at;
  let weight = v128.load64_splat(previous);
  let a = f64x2.mul(weight, v128.load(columns));
  let b = width > 1 ? f64x2.mul(weight, v128.load(columns, 16)) : a;
  let c = width > 2 ? f64x2.mul(weight, v128.load(columns, 32)) : a;
  let d = width > 2 ? f64x2.mul(weight, v128.load(columns, 48)) : a;
  // Two rows at a time, which halves the chain of additions that must wait for each other.
  let i = 1;
  for (; i + 1 < states; i += 2) {
    const next = columns + bytes;
    columns = next + bytes;
    weight = v128.load64_splat(previous + ((<usize>i) << 3));
    const other = v128.load64_splat(previous + ((<usize>i) << 3), 8);
    a = f64x2.add(a, f64x2.add(f64x2.mul(weight, v128.load(next)), f64x2.mul(other, v128.load(columns))));
    if (width > 1) b = f64x2.add(b, f64x2.add(f64x2.mul(weight, v128.load(next, 16)), f64x2.mul(other, v128.load(columns, 16))));
    if (width > 2) c = f64x2.add(c, f64x2.add(f64x2.mul(weight, v128.load(next, 32)), f64x2.mul(other, v128.load(columns, 32))));
    if (width > 2) d = f64x2.add(d, f64x2.add(f64x2.mul(weight, v128.load(next, 48)), f64x2.mul(other, v128.load(columns, 48))));
  }
  if (i < states) {
    columns += bytes;
    weight = v128.load64_splat(previous + ((<usize>i) << 3));
    a = f64x2.add(a, f64x2.mul(weight, v128.load(columns)));
    if (width > 1) b = f64x2.add(b, f64x2.mul(weight, v128.load(columns, 16)));
    if (width > 2) c = f64x2.add(c, f64x2.mul(weight, v128.load(columns, 32)));
    if (width > 2) d = f64x2.add(d, f64x2.mul(weight, v128.load(columns, 48)));
  }
  if (factors) {
    a = f64x2.mul(a, v128.load(factors + at));
    if (width > 1) b = f64x2.mul(b, v128.load(factors + at, 16));
    if (width > 2) c = f64x2.mul(c, v128.load(factors + at, 32));
    if (width > 2) d = f64x2.mul(d, v128.load(factors + at, 48));
  }
  v128.store(out + at, a);
  if (width === 1) return a;
  v128.store(out + at, b, 16);
  if (width === 2) return f64x2.add(a, b);
  v128.store(out + at, c, 32);
  v128.store(out + at, d, 48);
  return f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
}

/** Writes previous × matrix to `out`, times the row of `factors` unless that is 0, and returns its sum. */
@inline export function rowTimesMatrix(previous: usize, states: i32, matrix: usize, factors: usize, out: usize): f64 {
  const bytes = rowBytes(states);
  let sums = f64x2.splat(0);
  let at: usize = 0;
  for (; at + 64 <= bytes; at += 64) sums = f64x2.add(sums, advance(4, previous, states, matrix, bytes, factors, at, out));
  if (bytes & 32) {
    sums = f64x2.add(sums, advance(2, previous, states, matrix, bytes, factors, at, out));
    at += 32;
  }
  if (bytes & 16) sums = f64x2.add(sums, advance(1, previous, states, matrix, bytes, factors, at, out));
  return addLanes(sums);
}

/** Filters `steps` rows of one sequence. Returns false if a start that excludes some states lost too much. */
export function filterDense(row: usize, steps: i32, states: i32, initial: usize, matrix: usize, starts: bool, ends: bool): bool {
  const bytes = rowBytes(states);
  let total: f64 = 1;
  for (let t = 0; t < steps; t++, row += bytes) {
    if (starts && t === 0) {
      for (let k = 0; k < states; k++) set(row, k, get(row, k) * get(initial, k));
      total = sumRow(row, bytes);
    } else if (states >= 2 && states <= 4) {
      if (states === 2) total = filterFew(2, row, steps - t, matrix, RESCALE_BELOW, GIVE_UP_BELOW);
      else if (states === 3) total = filterFew(3, row, steps - t, matrix, RESCALE_BELOW, GIVE_UP_BELOW);
      else total = filterFew(4, row, steps - t, matrix, RESCALE_BELOW, GIVE_UP_BELOW);
      t = steps;
    } else total = rowTimesMatrix(row - bytes, states, matrix, row, row);
    if (total > RESCALE_BELOW) continue;
    if (!(total > GIVE_UP_BELOW)) return false;
    scaleRow(row, bytes, 1 / total);
    multiplyLikelihood(total);
    total = 1;
  }
  if (ends) multiplyLikelihood(total);
  return true;
}

/**
 * Draws the path of one sequence backwards. Row j of `transposed` holds the probabilities of moving into j.
 * Staying is tried first: in a sticky chain that branch is predictable, and the steps then overlap in the processor.
 * A uniform that fell within the chance of staying is uniform again once divided by it, so one serves a whole run.
 */
@inline function sampleRuns(alpha: usize, steps: i32, states: i32, bytes: usize, transposed: usize, path: usize): void {
  let row = alpha + <usize>(steps - 1) * bytes;
  let state = drawIndex(row, states);
  let into = transposed + <usize>state * bytes;
  let chance = uniform();
  store<u16>(path + ((<usize>(steps - 1)) << 1), <u16>state);
  for (let t = steps - 2; t >= 0; t--) {
    row -= bytes;
    const total = dot(row, into, bytes);
    const staying = get(row, state) * get(into, state);
    const stretched = chance * (total / staying);
    if (stretched < 1) chance = stretched;
    else {
      const next = state;
      let remaining = chance * total - staying;
      for (let i = 0; i < states && remaining > 0; i++) {
        const weight = get(row, i) * get(into, i);
        if (i === next || weight === 0) continue;
        state = i;
        remaining -= weight;
      }
      into = transposed + <usize>state * bytes;
      chance = uniform();
    }
    store<u16>(path + ((<usize>t) << 1), <u16>state);
  }
}

/** With the width of a row known, the compiler drops the loops over it. */
export function sampleDense(alpha: usize, steps: i32, states: i32, transposed: usize, path: usize): void {
  if (states <= 2) sampleRuns(alpha, steps, states, 16, transposed, path);
  else if (states <= 4) sampleRuns(alpha, steps, states, 32, transposed, path);
  else if (states > 6 && states <= 8) sampleRuns(alpha, steps, states, 64, transposed, path);
  else sampleRuns(alpha, steps, states, rowBytes(states), transposed, path);
}

/**
 * Turns the filter of one sequence into the smoother, in place, and adds to `flow` the expected transition counts
 * divided by the transition probabilities. `ratio` is a spare row that ends in zero padding.
 */
export function smoothDense(alpha: usize, steps: i32, states: i32, matrix: usize, transposed: usize, ratio: usize, flow: usize): void {
  const bytes = rowBytes(states);
  let row = alpha + <usize>(steps - 1) * bytes;
  scaleRow(row, bytes, 1 / sumRow(row, bytes));
  for (let t = steps - 2; t >= 0; t--) {
    row -= bytes;
    for (let j = 0; j < states; j++) set(ratio, j, get(row + bytes, j) / dot(row, transposed + <usize>j * bytes, bytes));
    for (let i = 0; i < states; i++) {
      const filtered = f64x2.splat(get(row, i));
      const offset = <usize>i * bytes;
      let back = f64x2.splat(0);
      for (let at: usize = 0; at < bytes; at += 16) {
        const part = f64x2.mul(filtered, v128.load(ratio + at));
        v128.store(flow + offset + at, f64x2.add(v128.load(flow + offset + at), part));
        back = f64x2.add(back, f64x2.mul(part, v128.load(matrix + offset + at)));
      }
      set(row, i, addLanes(back));
    }
  }
}
