/** The dense filter for two to four states, where it fits in registers and so need not wait for memory at each step. */
import { multiplyLikelihood } from "./likelihood";
import { addLanes } from "./memory";

/** Goes on from the row before `row`, as `filterDense` does. Returns the sum of the last row, or 0 if too much was lost. */
@inline export function filterFew(states: i32, row: usize, steps: i32, matrix: usize, rescaleBelow: f64, giveUpBelow: f64): f64 {
  const bytes: usize = states > 2 ? 32 : 16;
  let low = v128.load(row - bytes);
  let high = states > 2 ? v128.load(row - 16) : f64x2.splat(0);
  let total: f64 = 1;
  for (let t = 0; t < steps; t++, row += bytes) {
    const first = f64x2.shuffle(low, low, 0, 0);
    const second = f64x2.shuffle(low, low, 1, 1);
    const third = f64x2.shuffle(high, high, 0, 0);
    const fourth = f64x2.shuffle(high, high, 1, 1);
    low = nextPair(states, first, second, third, fourth, matrix, bytes, v128.load(row));
    if (states > 2) high = nextPair(states, first, second, third, fourth, matrix + 16, bytes, v128.load(row, 16));
    total = addLanes(f64x2.add(low, high));
    if (!(total > rescaleBelow)) {
      if (!(total > giveUpBelow)) return 0;
      low = f64x2.mul(low, f64x2.splat(1 / total));
      high = f64x2.mul(high, f64x2.splat(1 / total));
      multiplyLikelihood(total);
      total = 1;
    }
    v128.store(row, low);
    if (states > 2) v128.store(row, high, 16);
  }
  return total;
}

/** The factors go into the matrix first, since that need not wait for the step before. */
@inline function nextPair(states: i32, a: v128, b: v128, c: v128, d: v128, columns: usize, bytes: usize, factors: v128): v128 {
  const early = f64x2.add(term(a, columns, factors), term(b, columns + bytes, factors));
  if (states === 2) return early;
  const third = term(c, columns + 2 * bytes, factors);
  return f64x2.add(early, states === 3 ? third : f64x2.add(third, term(d, columns + 3 * bytes, factors)));
}

@inline function term(weight: v128, entries: usize, factors: v128): v128 {
  return f64x2.mul(weight, f64x2.mul(v128.load(entries), factors));
}
