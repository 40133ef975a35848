/**
 * The passes over matrices that vary by step. Each call covers a block of rows, whatever sequences they belong to:
 * a step's code picks its matrix, whose rows are not padded, or is negative where a sequence starts.
 *
 * While every entry exceeds 1e-60, nothing can be lost, as in dense.ts. From the first block of a sequence that has a
 * smaller one, the filter also carries a bound on each state's error, as in sparse.ts, and gives up if that matters.
 */
import { GIVE_UP_BELOW, RESCALE_BELOW } from "./dense";
import { multiplyLikelihood } from "./likelihood";
import { addLanes, get, getInteger, rowBytes, scaleRow, set } from "./memory";
import { drawIndex } from "./random";
import { ALLOWANCE, DROP_BELOW, TOLERANCE } from "./sparse";

const SMALLEST_SAFE_ENTRY: f64 = 1e-60;
/** The most that a row can be out while there is no bound: the floor of the factors, over `GIVE_UP_BELOW`. */
const SAFE_ERROR: f64 = 1e-99;

let matrices: usize = 0;
let initial: usize = 0;
/** Room for two padded rows. */
let scratch: usize = 0;
let isSafe = false;
/** Whether `scratch` begins with the bound on the last row's error. */
let isBounded = false;

/** Points the passes at the first `entries` doubles of `table`. `starts` is a padded row. */
export function setMatrices(table: usize, entries: i32, starts: usize, spare: usize): void {
  matrices = table;
  initial = starts;
  scratch = spare;
  const smallest = f64x2.splat(SMALLEST_SAFE_ENTRY);
  let safe = f64x2.gt(entries & 1 ? v128.load64_splat(table + ((<usize>(entries - 1)) << 3)) : f64x2.splat(1), smallest);
  for (let at = table, end = table + ((<usize>(entries & ~1)) << 3); at < end; at += 16) safe = v128.and(safe, f64x2.gt(v128.load(at), smallest));
  isSafe = i64x2.all_true(safe);
}

@inline function matrixOf(code: i32, states: i32): usize {
  return matrices + ((<usize>(code * states * states)) << 3);
}

/** Two entries of a row that is not padded, or its last one alone. */
@inline function loadPair(at: usize, isWhole: bool): v128 {
  return isWhole ? v128.load(at) : v128.load64_zero(at);
}

@inline function term(row: usize, i: i32, columns: usize, states: i32, isWhole: bool): v128 {
  return f64x2.mul(v128.load64_splat(row + ((<usize>i) << 3)), loadPair(columns + ((<usize>(i * states)) << 3), isWhole));
}

/** Entries j and j + 1 of row × matrix. */
@inline function inflow(row: usize, matrix: usize, j: i32, states: i32): v128 {
  const columns = matrix + ((<usize>j) << 3);
  const isWhole = !(states & 1) || j + 1 < states;
  let sums = term(row, 0, columns, states, isWhole);
  if (!(states & 1)) sums = f64x2.add(sums, term(row, 1, columns, states, isWhole));
  for (let i = 2 - (states & 1); i < states; i += 2)
    sums = f64x2.add(sums, f64x2.add(term(row, i, columns, states, isWhole), term(row, i + 1, columns, states, isWhole)));
  return sums;
}

/** One step that also moves the bound on. Returns the sum of the row, which it has divided by that, or 0 if too much was lost. */
function boundedStep(row: usize, code: i32, states: i32): f64 {
  const bytes = rowBytes(states);
  const next = scratch + bytes;
  if (!isBounded) for (let k = 0; k < states; k++) set(scratch, k, SAFE_ERROR);
  isBounded = true;
  let totals = f64x2.splat(0);
  let errors = totals;
  for (let j = 0, at: usize = 0; j < states; j += 2, at += 16) {
    const factors = v128.load(row + at);
    let value = f64x2.mul(factors, code < 0 ? v128.load(initial + at) : inflow(row - bytes, matrixOf(code, states), j, states));
    value = v128.and(value, f64x2.ge(f64x2.abs(value), f64x2.splat(DROP_BELOW)));
    let error = f64x2.splat(ALLOWANCE);
    if (code >= 0) error = f64x2.add(error, f64x2.mul(factors, inflow(scratch, matrixOf(code, states), j, states)));
    v128.store(row + at, value);
    v128.store(next + at, error);
    totals = f64x2.add(totals, value);
    errors = f64x2.add(errors, error);
  }
  const total = addLanes(totals);
  if (!(addLanes(errors) <= TOLERANCE * total && total < Infinity)) return 0;
  const scale = f64x2.splat(1 / total);
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(row + at, f64x2.mul(v128.load(row + at), scale));
    v128.store(scratch + at, f64x2.mul(v128.load(next + at), scale));
  }
  return total;
}

@inline function filterRows(row: usize, steps: i32, codes: usize, states: i32): bool {
  const bytes = rowBytes(states);
  for (let t = 0; t < steps; t++, row += bytes) {
    const code = getInteger(codes, t);
    if (code < 0) isBounded = false;
    if (isBounded || !isSafe) {
      const divisor = boundedStep(row, code, states);
      if (divisor === 0) return false;
      multiplyLikelihood(divisor);
      continue;
    }
    let totals = f64x2.splat(0);
    for (let j = 0, at: usize = 0; j < states; j += 2, at += 16) {
      const value = f64x2.mul(v128.load(row + at), code < 0 ? v128.load(initial + at) : inflow(row - bytes, matrixOf(code, states), j, states));
      v128.store(row + at, value);
      totals = f64x2.add(totals, value);
    }
    const total = addLanes(totals);
    if (total > RESCALE_BELOW && total < 2 && getInteger(codes, t + 1) >= 0) continue;
    if (!(total > GIVE_UP_BELOW && total < Infinity)) return false;
    scaleRow(row, bytes, 1 / total);
    multiplyLikelihood(total);
  }
  return true;
}

/** Filters rows that hold emission factors. It reads the code after the last. Returns false if too much was lost. */
export function filterVarying(row: usize, steps: i32, codes: usize, states: i32): bool {
  if (states === 2) return filterRows(row, steps, codes, 2);
  if (states === 3) return filterRows(row, steps, codes, 3);
  return filterRows(row, steps, codes, states);
}

/** Draws the state before each of these steps, from the last back, and the step's own where it ends a sequence. */
export function sampleVarying(rows: usize, steps: i32, codes: usize, states: i32, path: usize): void {
  const bytes = rowBytes(states);
  for (let t = steps - 1; t >= 0; t--) {
    const row = rows + <usize>t * bytes;
    const at = path + ((<usize>t) << 1);
    if (getInteger(codes, t + 1) < 0) store<u16>(at, <u16>drawIndex(row, states));
    const code = getInteger(codes, t);
    if (code < 0) continue;
    const column = matrixOf(code, states) + ((<usize>load<u16>(at)) << 3);
    for (let i = 0; i < states; i++) set(scratch, i, get(row - bytes, i) * get(column, i * states));
    store<u16>(at - 2, <u16>drawIndex(scratch, states));
  }
}

/** Adds the expected moves out of state i to their counts, and returns two numbers that sum to its probability. */
@inline function outflow(filtered: usize, i: i32, matrix: usize, counts: usize, states: i32): v128 {
  const weight = v128.load64_splat(filtered + ((<usize>i) << 3));
  let sums = f64x2.splat(0);
  for (let j = 0; j < states; j += 2) {
    const cell = (<usize>(i * states + j)) << 3;
    const isWhole = !(states & 1) || j + 1 < states;
    const moves = f64x2.mul(f64x2.mul(weight, loadPair(matrix + cell, isWhole)), v128.load(scratch + ((<usize>j) << 3)));
    const count = f64x2.add(loadPair(counts + cell, isWhole), moves);
    if (isWhole) v128.store(counts + cell, count);
    else v128.store64_lane(counts + cell, count, 0);
    sums = f64x2.add(sums, moves);
  }
  return sums;
}

@inline function smoothRows(rows: usize, steps: i32, codes: usize, states: i32, counts: usize): void {
  const bytes = rowBytes(states);
  const least = f64x2.splat(DROP_BELOW);
  for (let t = steps - 1; t >= 0; t--) {
    const code = getInteger(codes, t);
    if (code < 0) continue;
    const row = rows + <usize>t * bytes;
    const before = row - bytes;
    const matrix = matrixOf(code, states);
    // A state with less than the least inflow was dropped, so its share is 0 whatever it is divided by.
    for (let j = 0, at: usize = 0; j < states; j += 2, at += 16)
      v128.store(scratch + at, f64x2.div(v128.load(row + at), f64x2.pmax(inflow(before, matrix, j, states), least)));
    for (let i = 0; i < states; i += 2) {
      const first = outflow(before, i, matrix, counts + (matrix - matrices), states);
      const second = i + 1 < states ? outflow(before, i + 1, matrix, counts + (matrix - matrices), states) : f64x2.splat(0);
      v128.store(before + ((<usize>i) << 3), f64x2.add(f64x2.shuffle(first, second, 0, 2), f64x2.shuffle(first, second, 1, 3)));
    }
  }
}

/**
 * Turns the row before each of these steps from the filter into the smoother, from the last back. The filter left the
 * last row of each sequence summing to 1. `counts` is laid out like the matrices, and gains each edge's expected uses.
 */
export function smoothVarying(rows: usize, steps: i32, codes: usize, states: i32, counts: usize): void {
  if (states === 2) smoothRows(rows, steps, codes, 2, counts);
  else if (states === 3) smoothRows(rows, steps, codes, 3, counts);
  else smoothRows(rows, steps, codes, states, counts);
}
