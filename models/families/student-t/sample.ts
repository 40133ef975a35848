/** The observations of one state. The Student-t has no sufficient statistics, so its updates go over them all. */

import { studentTLaw } from "../../../src/distributions/continuous.js";
import { risingSlope } from "../../../src/numerics/special.js";
import type { Path } from "../../../src/trellis/transitions.js";

export interface Sample {
  readonly values: Float64Array;
  /** All 1 if absent. */
  readonly weights?: Float64Array;
  /** The sum of the weights. */
  readonly count: number;
}

export interface Shape {
  readonly location: number;
  readonly scale: number;
  readonly degrees: number;
}

/** The log density at the location. */
export function logHeight({ scale, degrees }: Shape): number {
  return studentTLaw.logDensity(0, [degrees, 0, scale]);
}

export function logLikelihoodOf({ values, weights, count }: Sample, shape: Shape): number {
  const { location, degrees } = shape;
  const inverse = 1 / (shape.scale * Math.sqrt(degrees));
  let [total, product] = [0, 1];
  // Without weights, one logarithm serves a long product of terms.
  for (let index = 0; index < values.length; index++) {
    const z = (values[index] - location) * inverse;
    if (weights) total += weights[index] * Math.log1p(z * z);
    else product *= 1 + z * z;
    if (product < 1e50) continue;
    total += Math.log(product);
    product = 1;
  }
  return count * logHeight(shape) - 0.5 * (degrees + 1) * (total + Math.log(product));
}

/** The partial derivatives of `logLikelihoodOf`. */
export function slopesOf({ values, weights, count }: Sample, { location, scale, degrees }: Shape): Shape {
  const inverse = 1 / (scale * Math.sqrt(degrees));
  let [first, second, logs] = [0, 0, 0];
  for (let index = 0; index < values.length; index++) {
    const [z, weight] = [(values[index] - location) * inverse, weights?.[index] ?? 1];
    const pull = (weight * (degrees + 1) * z) / (1 + z * z);
    first += pull;
    second += pull * z;
    logs += weight * Math.log1p(z * z);
  }
  return {
    location: first * inverse,
    scale: (second - count) / scale,
    degrees: 0.5 * (count * risingSlope(degrees / 2, 0.5) + (second - count) / degrees - logs),
  };
}

export function samplesOfPath(y: Float64Array, path: Path, states: number): Sample[] {
  const next = new Int32Array(states + 1);
  for (let t = 0; t < y.length; t++) if (!Number.isNaN(y[t])) next[path[t] + 1]++;
  for (let k = 0; k < states; k++) next[k + 1] += next[k];
  const [firsts, sorted] = [Array.from(next), new Float64Array(next[states])];
  for (let t = 0; t < y.length; t++) if (!Number.isNaN(y[t])) sorted[next[path[t]]++] = y[t];
  return firsts.slice(1).map((end, k) => ({ values: sorted.subarray(firsts[k], end), count: end - firsts[k] }));
}

export function weightedSample(y: Float64Array, all: Float64Array, states: number, state: number): Sample {
  const [values, weights] = [new Float64Array(y.length), new Float64Array(y.length)];
  let [size, count] = [0, 0];
  for (let t = 0; t < y.length; t++) {
    const weight = all[t * states + state];
    if (Number.isNaN(y[t]) || weight === 0) continue;
    values[size] = y[t];
    weights[size++] = weight;
    count += weight;
  }
  return { values: values.subarray(0, size), weights: weights.subarray(0, size), count };
}
