/**
 * Emission factors for a block of steps, one padded row a step, each divided by its largest entry. Each function
 * returns the sum of the logarithms of those divisors. `bias` holds a log weight per state to multiply in first.
 */
import { exponential, UNITS_PER_NAT } from "./exp";
import { addLanes, get, getInteger, rowBytes, set } from "./memory";

/** Per state, vectors of: the mean, a reciprocal scale, the log height, the bias, and room for a log density. */
const NORMAL_BYTES: usize = 80;

export function setNormal(parameters: usize, state: i32, mean: f64, sd: f64, logHeight: f64, bias: f64): void {
  const at = parameters + <usize>state * NORMAL_BYTES;
  v128.store(at, f64x2.splat(mean));
  v128.store(at, f64x2.splat(Math.sqrt(0.5 * UNITS_PER_NAT) / sd), 16);
  v128.store(at, f64x2.splat((logHeight + bias) * UNITS_PER_NAT), 32);
  v128.store(at, f64x2.splat(bias * UNITS_PER_NAT), 48);
}

/** The lanes hold two steps. An odd block reads one value and writes one row past its end. */
export function normalFactors(y: usize, steps: i32, parameters: usize, states: i32, out: usize): f64 {
  const bytes = rowBytes(states);
  const end = parameters + <usize>states * NORMAL_BYTES;
  const lowest = f64x2.splat(-Infinity);
  let logDivisors = f64x2.splat(0);
  for (let t = 0; t < steps; t += 2, out += 2 * bytes) {
    const values = v128.load(y + ((<usize>t) << 3));
    const observed = f64x2.eq(values, values);
    const anyMissing = !i64x2.all_true(observed);
    let largest = lowest;
    for (let at = parameters; at < end; at += NORMAL_BYTES) {
      const z = f64x2.mul(f64x2.sub(values, v128.load(at)), v128.load(at, 16));
      let logDensity = f64x2.sub(v128.load(at, 32), f64x2.mul(z, z));
      if (anyMissing) logDensity = v128.bitselect(logDensity, v128.load(at, 48), observed);
      v128.store(at, logDensity, 64);
      largest = f64x2.pmax(largest, logDensity);
    }
    logDivisors = f64x2.add(logDivisors, t + 1 < steps ? largest : f64x2.replace_lane(largest, 1, 0));
    for (let at = parameters, cell = out; at < end; at += NORMAL_BYTES, cell += 8) {
      const factors = exponential(f64x2.sub(v128.load(at, 64), largest));
      v128.store64_lane(cell, factors, 0);
      v128.store64_lane(cell + bytes, factors, 1);
    }
    if (states & 1) {
      set(out, states, 0);
      set(out + bytes, states, 0);
    }
  }
  return addLanes(logDivisors) / UNITS_PER_NAT;
}

@inline function rowFactors(logDensities: usize, bias: usize, states: i32, out: usize): f64 {
  let largest: f64 = -Infinity;
  for (let k = 0; k < states; k++) {
    const value = get(logDensities, k) + get(bias, k);
    set(out, k, value);
    largest = max(largest, value);
  }
  if (states & 1) set(out, states, -Infinity);
  for (let at = out; at < out + rowBytes(states); at += 16) {
    const gap = f64x2.sub(v128.load(at), f64x2.splat(largest));
    const factors = exponential(f64x2.mul(gap, f64x2.splat(UNITS_PER_NAT)));
    v128.store(at, v128.and(factors, f64x2.gt(gap, f64x2.splat(-Infinity))));
  }
  return largest;
}

/** From unpadded rows of log densities. */
export function generalFactors(logDensities: usize, steps: i32, bias: usize, states: i32, out: usize): f64 {
  let logDivisors: f64 = 0;
  for (let t = 0; t < steps; t++)
    logDivisors += rowFactors(logDensities + ((<usize>(t * states)) << 3), bias, states, out + <usize>t * rowBytes(states));
  return logDivisors;
}

/** Makes the rows that `tabulatedFactors` copies, and the log divisor of each. */
export function tabulate(logTable: usize, codes: i32, bias: usize, states: i32, table: usize, logDivisors: usize): void {
  for (let code = 0; code < codes; code++) {
    const row = table + <usize>code * rowBytes(states);
    set(logDivisors, code, rowFactors(logTable + ((<usize>(code * states)) << 3), bias, states, row));
  }
}

export function tabulatedFactors(codes: usize, steps: i32, table: usize, logDivisors: usize, states: i32, out: usize): f64 {
  const bytes = rowBytes(states);
  let total: f64 = 0;
  for (let t = 0; t < steps; t++, out += bytes) {
    const code = getInteger(codes, t);
    const row = table + <usize>code * bytes;
    for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, v128.load(row + at));
    total += get(logDivisors, code);
  }
  return total;
}
