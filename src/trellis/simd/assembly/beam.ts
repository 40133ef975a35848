/** The beam sampler's pass. ../../segments/beam.ts explains the method. */
import { flushedExp } from "./cohorts";
import { get, getInteger, set } from "./memory";
import { drawIndex, uniform } from "./random";

let states: i32 = 0;
/** Row i holds the jumps from state i, and row K the first state's probabilities. */
let logJump: usize = 0;
/** Per state, `capacity` doubles of each: the log pmf, with its largest value in place of entry 0, and the log survival. */
let laws: usize = 0;
let capacity: i32 = 0;
/** From this length on, no survival exceeds the peak of its pmf. */
let bulk: i32 = 0;
/** No finished segment after a jump clears a slice above this. */
let highest: f64 = 0;
let logFactor: usize = 0;
let logExit: usize = 0;
/** Two integers a cell: the first step of the segment that was drawn to end there, and the state before it. */
let origin: usize = 0;

export function setBeam(count: i32, jumps: usize, tables: usize, ages: i32, lengths: i32, peak: f64, factors: usize, exits: usize, origins: usize): void {
  states = count;
  logJump = jumps;
  laws = tables;
  capacity = ages;
  bulk = lengths;
  highest = peak;
  logFactor = factors;
  logExit = exits;
  origin = origins;
}

/** Offers each segment of j that may begin at t, after state i. */
@inline function offer(t: i32, end: i32, i: i32, j: i32, logSlice: f64, logWeight: f64): void {
  const logEntry = get(logJump, i * states + j);
  const logPmf = laws + ((<usize>(2 * j * capacity)) << 3);
  const logSurvival = logPmf + ((<usize>capacity) << 3);
  if (logEntry + get(logPmf, 0) < logSlice && end - t >= bulk) return;
  for (let d = 1, cell = t * states + j; t + d <= end && logEntry + get(logSurvival, d) >= logSlice; d++, cell += states) {
    logWeight += get(logFactor, cell);
    if (!(logWeight > -Infinity)) return;
    if (t + d < end && logEntry + get(logPmf, d) < logSlice) continue;
    const logOthers = get(logExit, cell);
    if (logOthers === -Infinity) set(logExit, cell, logWeight);
    else {
      const ratio = flushedExp(-abs(logWeight - logOthers));
      set(logExit, cell, max(logWeight, logOthers) + Math.log(1 + ratio));
      if (uniform() * (1 + ratio) >= (logWeight > logOthers ? 1 : ratio)) continue;
    }
    store<i32>(origin + ((<usize>cell) << 3), t);
    store<i32>(origin + ((<usize>cell) << 3), i, 4);
  }
}

/** Clears the exits, and takes each step's largest log factor off, lest an outlier swamp the digits of later sums. */
function prepare(start: i32, end: i32): void {
  for (let row = start * states; row < end * states; row += states) {
    let largest = f64x2.splat(-Infinity);
    for (let k = 0; k < states; k++) largest = f64x2.pmax(largest, v128.load64_splat(logFactor + ((<usize>(row + k)) << 3)));
    for (let k = 0; k < states; k++) {
      set(logFactor, row + k, get(logFactor, row + k) - f64x2.extract_lane(largest, 0));
      set(logExit, row + k, -Infinity);
    }
  }
}

/** Draws the slices and then the path of one sequence. Returns false if no path clears them. */
export function sampleBeam(start: i32, end: i32, logCeiling: usize, path: usize): bool {
  prepare(start, end);
  const logFirstSlice = get(logCeiling, start) + Math.log(uniform());
  for (let j = 0; j < states; j++) offer(start, end, states, j, logFirstSlice, 0);
  for (let t = start + 1; t < end; t++) {
    const u = uniform();
    if (u > highest && get(logCeiling, t) === 0 && end - t >= bulk) continue;
    const logSlice = get(logCeiling, t) + Math.log(u);
    for (let i = 0; i < states; i++) {
      const logWeight = get(logExit, (t - 1) * states + i);
      if (logWeight > -Infinity) for (let j = 0; j < states; j++) offer(t, end, i, j, logSlice, logWeight);
    }
  }

  const last = logExit + ((<usize>((end - 1) * states)) << 3);
  let largest: f64 = -Infinity;
  for (let k = 0; k < states; k++) largest = max(largest, get(last, k));
  if (!isFinite(largest)) return false;
  for (let k = 0; k < states; k++) set(last, k, flushedExp(get(last, k) - largest));
  for (let t = end - 1, k = drawIndex(last, states); t >= start; ) {
    const cell = t * states + k;
    for (const first = getInteger(origin, 2 * cell); t >= first; t--) store<u16>(path + ((<usize>t) << 1), <u16>k);
    k = getInteger(origin, 2 * cell + 1);
  }
  return true;
}
