/** The smoother of a semi-Markov chain, from the tables that its filter left. It follows ../../segments/pass.ts. */
import { flushedExp } from "./cohorts";
import { exponential, UNITS_PER_NAT } from "./exp";
import { addLanes, get, getInteger, set } from "./memory";
import { cohortsOf, logEntry, logExit, logFactor, logJump, oldest, startsAnywhere, states } from "./segment-tables";

const LOG_NEGLIGIBLE: f64 = -40;
const NEGLIGIBLE: f64 = 4e-18;

/** Shares the probability that a segment of k ends at t among its lengths, two at a time. `counts` is by length. */
@inline function handBack(probability: f64, t: i32, k: i32, start: i32, isLast: bool, begins: usize, counts: usize): f64 {
  const cohorts = cohortsOf(k);
  const logLaw = isLast ? cohorts.logSurvival : cohorts.logPmf;
  const longest = getInteger(oldest, t * states + k);
  // The length of a segment that was under way when the data began is unknown.
  const known = startsAnywhere ? min(longest, t - start) : longest;
  let cell = t * states + k;
  let emitted = Math.log(probability) - get(logExit, cell);
  let totals = f64x2.splat(0);
  for (let d = 1; d < known; d += 2, cell -= 2 * states) {
    const younger = emitted + get(logFactor, cell);
    emitted = younger + get(logFactor, cell - states);
    const at = (<usize>d) << 3;
    const ways = f64x2.add(f64x2(younger + get(logEntry, cell), emitted + get(logEntry, cell - states)), v128.load(logLaw + at));
    const matters = f64x2.gt(ways, f64x2.splat(LOG_NEGLIGIBLE));
    if (!v128.any_true(matters)) continue;
    const parts = v128.and(exponential(f64x2.mul(ways, f64x2.splat(UNITS_PER_NAT))), matters);
    set(begins, cell, get(begins, cell) + f64x2.extract_lane(parts, 0));
    set(begins, cell - states, get(begins, cell - states) + f64x2.extract_lane(parts, 1));
    v128.store(counts + at, f64x2.add(v128.load(counts + at), parts));
    totals = f64x2.add(totals, parts);
  }
  let total = addLanes(totals);
  for (let d = (known & ~1) + 1; d <= longest; d++, cell -= states) {
    emitted += get(logFactor, cell);
    const way = emitted + get(logEntry, cell) + get(d > known ? cohorts.logSurvival : logLaw, d);
    const part = way > LOG_NEGLIGIBLE ? flushedExp(way) : 0;
    set(begins, cell, get(begins, cell) + part);
    if (d <= known) set(counts, d, get(counts, d) + part);
    total += part;
  }
  return total;
}

/**
 * Smooths one sequence. `begins`, `jumps` and `lengths` are added to; the last has `capacity` finished and as many
 * censored counts for each state. `exits` holds the posterior of the last state, and is followed by a spare row.
 */
export function smoothSegments(start: i32, end: i32, exits: usize, out: usize, begins: usize, jumps: usize, lengths: usize, capacity: i32): void {
  const inside = exits + ((<usize>states) << 3);
  for (let k = 0; k < states; k++) set(inside, k, 0);
  for (let t = end - 1; t >= start; t--) {
    const isLast = t === end - 1;
    let total: f64 = 0;
    for (let k = 0; k < states; k++) {
      const counts = lengths + ((<usize>((2 * k + <i32>isLast) * capacity)) << 3);
      if (get(exits, k) > NEGLIGIBLE) set(inside, k, get(inside, k) + handBack(get(exits, k), t, k, start, isLast, begins, counts));
      set(exits, k, 0);
      total += get(inside, k);
    }
    for (let k = 0, cell = t * states; k < states; k++, cell++) {
      const beginning = get(begins, cell);
      set(out, cell, get(inside, k) / total);
      set(inside, k, max(0, get(inside, k) - beginning));
      if (t === start || beginning === 0) continue;
      for (let i = 0; i < states; i++) {
        const part = beginning * flushedExp(get(logExit, (t - 1) * states + i) + get(logJump, k * states + i) - get(logEntry, cell));
        set(exits, i, get(exits, i) + part);
        set(jumps, i * states + k, get(jumps, i * states + k) + part);
      }
    }
  }
}
