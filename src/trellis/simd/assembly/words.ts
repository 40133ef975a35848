/**
 * The four-Russians passes (Mahmud and Schliep 2011). A word's matrix is the product of the transitions and emission
 * factors of its steps, so the filter takes one product a word. Words are numbered from 1, each after its prefix; word
 * 0 is empty, and its matrix is the identity. The transitions must be as dense.ts demands.
 */
import { RESCALE_BELOW, rowTimesMatrix } from "./dense";
import { multiplyLikelihood } from "./likelihood";
import { get, getInteger, rowBytes, scaleRow, set } from "./memory";
import { drawProduct } from "./random";

/** Rows are sampled a position at a time over this many words, whose draws the processor can then overlap. */
const WORDS_PER_BATCH: i32 = 64;
const cursors = memory.data(4 * WORDS_PER_BATCH, 16);

let states: i32 = 0;
let bytes: usize = 0;
/** Per word: its matrix, the number of its prefix, and the same matrix transposed. */
let matrices: usize = 0;
let prefixes: usize = 0;
let transposes: usize = 0;

@inline function matrixOf(table: usize, word: i32): usize {
  return table + <usize>(word * states) * bytes;
}

/**
 * Multiplies out every word, scaled so that its largest row sums to 1. `logDivisors` holds the log of what was divided
 * out of each code's `factors`, and `logScales` receives the same for each word.
 */
export function tabulateWords(count: i32, size: i32, prefix: usize, lastCode: usize, matrix: usize, factors: usize, logDivisors: usize, table: usize, transposed: usize, logScales: usize): void {
  states = size;
  bytes = rowBytes(size);
  matrices = table;
  prefixes = prefix;
  transposes = transposed;
  memory.fill(table, 0, <usize>size * bytes);
  for (let i = 0; i < size; i++) set(table + <usize>i * bytes, i, 1);
  set(logScales, 0, 0);
  for (let word = 1; word < count; word++) {
    const code = getInteger(lastCode, word);
    const before = matrixOf(table, getInteger(prefix, word));
    const own = matrixOf(table, word);
    let largest: f64 = 0;
    for (let at: usize = 0; at < <usize>size * bytes; at += bytes)
      largest = max(largest, rowTimesMatrix(before + at, size, matrix, factors + <usize>code * bytes, own + at));
    scaleRow(own, <usize>size * bytes, 1 / largest);
    set(logScales, word, get(logScales, getInteger(prefix, word)) + get(logDivisors, code) + Math.log(largest));
    const flipped = matrixOf(transposed, word);
    for (let j = 0; j < size; j++) {
      for (let i = 0; i < size; i++) set(flipped + <usize>j * bytes, i, get(own + <usize>i * bytes, j));
      if (size & 1) set(flipped + <usize>j * bytes, size, 0);
    }
  }
}

/** Filters one sequence at the ends of its words. The row at `alpha` holds its first step, and sums to 1. */
export function filterWords(alpha: usize, words: usize, count: i32): bool {
  let total: f64 = 1;
  for (let index = 0; index < count; index++, alpha += bytes) {
    total = rowTimesMatrix(alpha, states, matrixOf(matrices, getInteger(words, index)), 0, alpha + bytes);
    if (total > RESCALE_BELOW) continue;
    if (!(total > 0)) return false;
    scaleRow(alpha + bytes, bytes, 1 / total);
    multiplyLikelihood(total);
    total = 1;
  }
  multiplyLikelihood(total);
  return true;
}

@inline function stateAt(path: usize, step: i32): i32 {
  return load<u16>(path + ((<usize>step) << 1));
}

@inline function setState(path: usize, step: i32, state: i32): void {
  store<u16>(path + ((<usize>step) << 1), <u16>state);
}

/**
 * Draws the path of one sequence of `steps` steps: first at the ends of the words, and then backwards within each,
 * given the state before it. Every word but the last has `length` steps. `into` is the transposed transition
 * matrix, and `ending` weighs the last state.
 */
export function sampleWords(alpha: usize, words: usize, steps: i32, length: i32, into: usize, ending: usize, path: usize): void {
  const count = (steps + length - 2) / length;
  let state = drawProduct(alpha + <usize>count * bytes, ending, bytes);
  setState(path, steps - 1, state);
  for (let index = count - 1; index >= 0; index--) {
    const column = matrixOf(transposes, getInteger(words, index)) + <usize>state * bytes;
    state = drawProduct(alpha + <usize>index * bytes, column, bytes);
    setState(path, index * length, state);
  }
  for (let first = 0; first < count; first += WORDS_PER_BATCH) {
    const size = min(WORDS_PER_BATCH, count - first);
    memory.copy(cursors, words + ((<usize>first) << 2), (<usize>size) << 2);
    for (let offset = length - 1; offset > 0; offset--) {
      for (let slot = 0, start = first * length; slot < size && start + offset < steps - 1; slot++, start += length) {
        const prefix = getInteger(prefixes, getInteger(cursors, slot));
        store<i32>(cursors + ((<usize>slot) << 2), prefix);
        const reach = matrixOf(matrices, prefix) + <usize>stateAt(path, start) * bytes;
        setState(path, start + offset, drawProduct(reach, into + <usize>stateAt(path, start + offset + 1) * bytes, bytes));
      }
    }
  }
}
