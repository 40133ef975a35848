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

@inline function normalLog(values: v128, at: usize, anyMissing: bool): v128 {
  const z = f64x2.mul(f64x2.sub(values, v128.load(at)), v128.load(at, 16));
  const logDensity = f64x2.sub(v128.load(at, 32), f64x2.mul(z, z));
  return anyMissing ? v128.bitselect(logDensity, v128.load(at, 48), f64x2.eq(values, values)) : logDensity;
}

/** Writes two states' factors, whose lanes are two steps, to the rows of those steps. */
@inline function storePair(out: usize, bytes: usize, a: v128, b: v128): void {
  v128.store(out, f64x2.shuffle(a, b, 0, 2));
  v128.store(out + bytes, f64x2.shuffle(a, b, 1, 3));
}

/** The log density of state k, or that of `otherwise` beyond the last state. */
@inline function logOr(k: i32, states: i32, values: v128, parameters: usize, otherwise: v128): v128 {
  return k < states ? normalLog(values, parameters + <usize>k * NORMAL_BYTES, false) : otherwise;
}

@inline function factorOr0(k: i32, states: i32, logDensity: v128, largest: v128): v128 {
  return k < states ? exponential(f64x2.sub(logDensity, largest)) : f64x2.splat(0);
}

/** Two steps of up to eight states, whose log densities stay in registers. Returns the log of their divisors. */
@inline function fewNormals(states: i32, values: v128, parameters: usize, out: usize): v128 {
  const bytes = rowBytes(states);
  const a = normalLog(values, parameters, false);
  const b = logOr(1, states, values, parameters, a);
  const c = logOr(2, states, values, parameters, a);
  const d = logOr(3, states, values, parameters, c);
  const e = logOr(4, states, values, parameters, a);
  const f = logOr(5, states, values, parameters, e);
  const g = logOr(6, states, values, parameters, e);
  const h = logOr(7, states, values, parameters, g);
  let largest = f64x2.pmax(a, b);
  if (states > 2) largest = f64x2.pmax(largest, states > 3 ? f64x2.pmax(c, d) : c);
  if (states > 4) largest = f64x2.pmax(largest, f64x2.pmax(f64x2.pmax(e, f), f64x2.pmax(g, h)));
  storePair(out, bytes, factorOr0(0, states, a, largest), factorOr0(1, states, b, largest));
  if (states > 2) storePair(out + 16, bytes, factorOr0(2, states, c, largest), factorOr0(3, states, d, largest));
  if (states > 4) storePair(out + 32, bytes, factorOr0(4, states, e, largest), factorOr0(5, states, f, largest));
  if (states > 6) storePair(out + 48, bytes, factorOr0(6, states, g, largest), factorOr0(7, states, h, largest));
  return largest;
}

/** The same for any number of states, and for missing values. */
function manyNormals(states: i32, values: v128, parameters: usize, anyMissing: bool, out: usize): v128 {
  const bytes = rowBytes(states);
  const end = parameters + <usize>states * NORMAL_BYTES;
  let largest = f64x2.splat(-Infinity);
  for (let at = parameters; at < end; at += NORMAL_BYTES) {
    const logDensity = normalLog(values, at, anyMissing);
    v128.store(at, logDensity, 64);
    largest = f64x2.pmax(largest, logDensity);
  }
  for (let k = 0, at = parameters; k < states; k += 2, at += 2 * NORMAL_BYTES, out += 16)
    storePair(out, bytes, exponential(f64x2.sub(v128.load(at, 64), largest)), factorOr0(k + 1, states, v128.load(at + NORMAL_BYTES, 64), largest));
  return largest;
}

/** `few` is the number of states where that is known to the compiler, and otherwise 0. */
@inline function normalBlock(few: i32, y: usize, steps: i32, parameters: usize, states: i32, out: usize): f64 {
  let logDivisors = f64x2.splat(0);
  for (let t = 0; t < steps; t += 2, out += 2 * rowBytes(states)) {
    const values = v128.load(y + ((<usize>t) << 3));
    const anyMissing = !i64x2.all_true(f64x2.eq(values, values));
    const largest = few > 0 && !anyMissing ? fewNormals(few, values, parameters, out) : manyNormals(states, values, parameters, anyMissing, out);
    logDivisors = f64x2.add(logDivisors, t + 1 < steps ? largest : f64x2.replace_lane(largest, 1, 0));
  }
  return addLanes(logDivisors) / UNITS_PER_NAT;
}

/** The lanes hold two steps. An odd block reads one value and writes one row past its end. */
export function normalFactors(y: usize, steps: i32, parameters: usize, states: i32, out: usize): f64 {
  switch (states) {
    case 2: return normalBlock(2, y, steps, parameters, 2, out);
    case 3: return normalBlock(3, y, steps, parameters, 3, out);
    case 4: return normalBlock(4, y, steps, parameters, 4, out);
    case 5: return normalBlock(5, y, steps, parameters, 5, out);
    case 6: return normalBlock(6, y, steps, parameters, 6, out);
    case 7: return normalBlock(7, y, steps, parameters, 7, out);
    case 8: return normalBlock(8, y, steps, parameters, 8, out);
    default: return normalBlock(0, y, steps, parameters, states, out);
  }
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
