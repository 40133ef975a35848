/** One sort of a variable's draws, and all that is read from it: quantiles, ranks and folded ranks. */
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { type Centred, centre, pool } from "./chains.js";

export interface Ranked {
  /** Draws per chain. */
  readonly length: number;
  /** Chains of one length, end to end. */
  readonly centred: Centred;
  /** The indices of the draws, from the least value to the greatest. */
  readonly order: Uint32Array;
  readonly sorted: Float64Array;
}

export function rank(chains: readonly Float64Array[]): Ranked {
  const values = pool(chains);
  const centred = centre(values);
  const order = sortedIndices(values, centred.values);
  const sorted = new Float64Array(values.length);
  for (let place = 0; place < sorted.length; place++) sorted[place] = values[order[place]];
  return { length: chains[0].length, centred, order, sorted };
}

/** Linear interpolation between order statistics: type 7 of Hyndman and Fan (1996). */
export function quantileOfSorted(sorted: Float64Array, probability: number): number {
  const position = (sorted.length - 1) * probability;
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  const share = position - Math.floor(position);
  return below === above ? below : (1 - share) * below + share * above;
}

/** Each draw replaced by the normal quantile of its rank. */
export function normalScores({ sorted, order, length }: Ranked): Float64Array {
  return scoresInOrder(sorted, order, length);
}

/** The normal scores of the distances from the median, whose order is a merge of the two sides of it. */
export function foldedScores({ order, sorted, length }: Ranked): Float64Array {
  const median = quantileOfSorted(sorted, 0.5);
  const distances = new Float64Array(order.length);
  const merged = new Uint32Array(order.length);
  for (let place = order.length - 1, low = 0, high = place; place >= 0; place--) {
    // Arithmetic in place of a branch that the processor would mispredict half the time.
    const takeLow = +(median - sorted[low] > sorted[high] - median);
    const from = high + takeLow * (low - high);
    distances[place] = Math.abs(sorted[from] - median);
    merged[place] = order[from];
    low += takeLow;
    high -= 1 - takeLow;
  }
  return scoresInOrder(distances, merged, length);
}

/** Ties share their mean rank. The middle draw of an odd chain belongs to neither half, so it is not ranked. */
function scoresInOrder(allSorted: Float64Array, fullOrder: Uint32Array, length: number): Float64Array {
  const isKept = (_: number, place: number): boolean => fullOrder[place] % length !== (length - 1) / 2;
  const sorted = length % 2 === 0 ? allSorted : allSorted.filter(isKept);
  const order = length % 2 === 0 ? fullOrder : fullOrder.filter(isKept);
  const table = scoreTable(order.length);
  const scores = new Float64Array(fullOrder.length);
  for (let first = 0, end = 1; first < order.length; first = end++) {
    while (end < order.length && sorted[end] === sorted[first]) end++;
    const score = end === first + 1 ? table[first] : blomScore((first + 1 + end) / 2, order.length);
    for (let place = first; place < end; place++) scores[order[place]] = score;
  }
  return scores;
}

function blomScore(rank: number, count: number): number {
  return normalQuantile((rank - 3 / 8) / (count + 1 / 4), 0, 1);
}

let lastTable = new Float64Array(0);

/** The variables of a run share one length, so the last table is nearly always the next one too. */
function scoreTable(count: number): Float64Array {
  if (lastTable.length !== count) lastTable = new Float64Array(count).map((_, place) => blomScore(place + 1, count));
  return lastTable;
}

const DIGIT_BITS = 11;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;

/** A radix sort on `guide` in single precision, which never contradicts `values`; comparisons then settle its ties. */
function sortedIndices(values: Float64Array, guide: Float64Array): Uint32Array {
  const keys = new Int32Array(new Float32Array(guide).buffer);
  const spare = new Uint32Array(keys.length);
  const order = new Uint32Array(keys.length);
  for (let index = 0; index < keys.length; index++) {
    // Flips the bits of a float so that they count upwards as an unsigned integer.
    keys[index] ^= (keys[index] >> 31) | (1 << 31);
    spare[index] = index;
  }
  sortByDigit(keys, 0, spare, order);
  sortByDigit(keys, DIGIT_BITS, order, spare);
  sortByDigit(keys, 2 * DIGIT_BITS, spare, order);
  settleTies(values, keys, order);
  return order;
}

const starts = new Int32Array(DIGIT_MASK + 2);

/** One stable counting sort of the indices in `from`. */
function sortByDigit(keys: Int32Array, shift: number, from: Uint32Array, to: Uint32Array): void {
  starts.fill(0);
  for (let index = 0; index < keys.length; index++) starts[((keys[index] >>> shift) & DIGIT_MASK) + 1]++;
  for (let digit = 1, total = 0; digit < starts.length; digit++) {
    total += starts[digit];
    starts[digit] = total;
  }
  for (let place = 0; place < keys.length; place++) {
    const index = from[place];
    to[starts[(keys[index] >>> shift) & DIGIT_MASK]++] = index;
  }
}

function settleTies(values: Float64Array, keys: Int32Array, order: Uint32Array): void {
  for (let first = 0, end = 1; first < order.length; first = end++) {
    let mixed = false;
    for (; end < order.length && keys[order[end]] === keys[order[first]]; end++)
      mixed ||= values[order[end]] !== values[order[first]];
    if (mixed) order.subarray(first, end).sort((a, b) => values[a] - values[b]);
  }
}
