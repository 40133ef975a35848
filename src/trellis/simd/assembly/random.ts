/** The xoshiro256+ generator (Blackman and Vigna 2021), seeded afresh from the chain's stream for every path. */

let s0: u64 = 0;
let s1: u64 = 0;
let s2: u64 = 0;
let s3: u64 = 0;

/** SplitMix64's finaliser, which spreads the 53 random bits of a uniform over a whole word. */
function scramble(uniform: f64): u64 {
  let z = reinterpret<u64>(uniform);
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

export function seed(a: f64, b: f64, c: f64, d: f64): void {
  s0 = scramble(a);
  s1 = scramble(b);
  s2 = scramble(c);
  s3 = scramble(d);
}

/** Uniform on (0, 1), never 0 or 1. */
@inline export function uniform(): f64 {
  const a = s0;
  const b = s1;
  const c = s2 ^ a;
  const d = s3 ^ b;
  const bits = a + s3;
  s0 = a ^ d;
  s1 = b ^ c;
  s2 = c ^ (b << 17);
  s3 = rotl<u64>(d, 45);
  return <f64>(<i64>((bits >> 11) | 1)) * 1.1102230246251565e-16;
}

/** An index drawn in proportion to the weights, with no branch that depends on them. */
@inline export function drawIndex(weights: usize, count: i32): i32 {
  const last = weights + ((<usize>(count - 1)) << 3);
  let total: f64 = 0;
  for (let at = weights; at <= last; at += 8) total += load<f64>(at);
  // The same additions in the same order, so that rounding cannot select an index of weight 0.
  const threshold = uniform() * total;
  let cumulative: f64 = 0;
  let index = 0;
  for (let at = weights; at < last; at += 8) {
    cumulative += load<f64>(at);
    index += <i32>(cumulative < threshold);
  }
  return index;
}

/** Room for a padded row of the most states that a dense matrix may have. */
const runningTotals = memory.data(8 * 256, 16);

/** An index drawn in proportion to a[i] × b[i], over padded rows. One lane adds up the even indices and one the odd. */
@inline export function drawProduct(a: usize, b: usize, bytes: usize): i32 {
  let totals = f64x2.mul(v128.load(a), v128.load(b));
  for (let at: usize = 16; at < bytes; at += 16) {
    v128.store(runningTotals + at - 16, totals);
    totals = f64x2.add(totals, f64x2.mul(v128.load(a + at), v128.load(b + at)));
  }
  const even = f64x2.extract_lane(totals, 0);
  const threshold = uniform() * (even + f64x2.extract_lane(totals, 1));
  // No threshold passes its lane's total, so that rounding cannot select an index of weight 0.
  const thresholds = f64x2.pmin(f64x2.replace_lane(f64x2.splat(threshold), 1, threshold - even), totals);
  let passed = i64x2.splat(0);
  for (let at: usize = 16; at < bytes; at += 16) passed = i64x2.sub(passed, f64x2.lt(v128.load(runningTotals + at - 16), thresholds));
  return select<i32>(2 * i32x4.extract_lane(passed, 2) + 1, 2 * i32x4.extract_lane(passed, 0), threshold > even);
}
