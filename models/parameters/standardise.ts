/** Non-centred coordinates: a parameter measured from its prior's location, in units of its prior's scale. */
import type { Distribution } from "../../src/distributions/distribution.js";
import { cholesky, logDeterminantFromCholesky, type Matrix, multiply, solveLower } from "../../src/numerics/matrix.js";
import { type Cursor, coordinatesOf, type Value } from "../../src/transforms.js";

/** The location and scale of a parameter's unconstrained coordinate, which for a positive one is its logarithm. */
const LOCATION_AND_SCALE = new Map<string, (parameters: readonly number[]) => readonly number[]>([
  ["normal", (parameters) => parameters],
  ["cauchy", (parameters) => parameters],
  ["logNormal", (parameters) => parameters],
  ["studentT", ([, location, scale]) => [location, scale]],
  ["halfNormal", ([scale]) => [Math.log(scale), 1]],
  ["halfCauchy", ([scale]) => [Math.log(scale), 1]],
  ["exponential", ([rate]) => [-Math.log(rate), 1]],
  ["gamma", ([, rate]) => [-Math.log(rate), 1]],
  ["inverseGamma", ([, scale]) => [Math.log(scale), 1]],
]);

/** Below this share of its location, a scale is lost to rounding: the group would collapse to a point for good. */
const SMALLEST_RELATIVE_SCALE = 1e-12;

export function isLocationScale(prior: Distribution<Value>): boolean {
  if (prior.name === "independent") return itemsOf(prior).some(isLocationScale);
  return prior.name === "multivariateNormal" || LOCATION_AND_SCALE.has(prior.name);
}

/** The next unconstrained coordinates, standardised. */
export function standardise(prior: Distribution<Value>, cursor: Cursor): number[] {
  if (prior.name === "independent") return itemsOf(prior).flatMap((item) => standardise(item, cursor));
  if (prior.name === "multivariateNormal") {
    const [mean, factor] = meanAndFactor(prior);
    return solveLower(
      factor,
      mean.map((centre) => cursor.next() - centre),
    );
  }
  const affine = locationAndScale(prior);
  return affine ? [(cursor.next() - affine[0]) / affine[1]] : unchanged(prior, cursor);
}

/** Adds to `position` the unconstrained coordinates of the next standardised ones, and returns it. */
export function unstandardise(prior: Distribution<Value>, cursor: Cursor, position: number[] = []): number[] {
  const affine = locationAndScale(prior);
  if (affine) {
    const [location, scale] = affine;
    cursor.logJacobian += Math.log(scale);
    position.push(shift(location, scale, scale * cursor.next()));
  } else if (prior.name === "independent") for (const item of itemsOf(prior)) unstandardise(item, cursor, position);
  else if (prior.name === "multivariateNormal") {
    const [mean, factor] = meanAndFactor(prior);
    cursor.logJacobian += logDeterminantFromCholesky(factor) / 2;
    const noise = mean.map(() => cursor.next());
    for (const [index, x] of multiply(factor, noise).entries())
      position.push(shift(mean[index], factor[index][index], x));
  } else for (const x of unchanged(prior, cursor)) position.push(x);
  return position;
}

function unchanged({ support }: Distribution<Value>, cursor: Cursor): number[] {
  return coordinatesOf("", support).map(() => cursor.next());
}

function shift(location: number, scale: number, deviation: number): number {
  return scale > SMALLEST_RELATIVE_SCALE * Math.abs(location) ? location + deviation : Number.NaN;
}

function itemsOf(prior: Distribution<Value>): Distribution<Value>[] {
  return prior.parameters[0] as Distribution<Value>[];
}

function locationAndScale(prior: Distribution<Value>): readonly number[] | undefined {
  return LOCATION_AND_SCALE.get(prior.name)?.(prior.parameters as number[]);
}

function meanAndFactor(prior: Distribution<Value>): [number[], Matrix] {
  const [mean, covariance] = prior.parameters as [number[], Matrix];
  return [mean, cholesky(covariance) as Matrix];
}
