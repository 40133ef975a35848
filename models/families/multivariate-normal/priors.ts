/** The options of the multivariate normal family, and the priors that they stand for. */
import { type Distribution, isDistribution, type Support } from "../../../src/distributions/distribution.js";
import { checkCovariance } from "../../../src/distributions/factors.js";
import { inverseWishart } from "../../../src/distributions/inverse-wishart.js";
import { multivariateNormal } from "../../../src/distributions/multivariate.js";
import { checkFinite, InputError, isList, show } from "../../../src/errors.js";
import { diagonalMatrix, type Matrix } from "../../../src/numerics/matrix.js";
import { flattenInto, hasShape } from "../../../src/numerics/nested.js";
import type { Field } from "../../parameters/field.js";
import {
  distributionPrior,
  fixedPrior,
  parametersIf,
  perState,
  type ValuePrior,
} from "../../parameters/value-prior.js";
import type { Observations } from "../family.js";
import { priorScale, type Spread } from "../observations.js";

type Option<Entry> = Distribution<Entry> | Entry | readonly (Distribution<Entry> | Entry)[];

export interface MultivariateNormalOptions {
  /** By default each coordinate is normal(midrange, range). A multivariate normal prior is conjugate. */
  readonly mean?: Option<number[]>;
  /** By default an inverse Wishart whose mean has a tenth of each range as its standard deviations. */
  readonly covariance?: Option<Matrix>;
  /** One covariance matrix for all states. */
  readonly sharedCovariance?: boolean;
}

export interface MultivariateNormalPriors {
  readonly mean: readonly ValuePrior<number[]>[];
  /** One for each state, or a single one that they share. */
  readonly covariance: readonly ValuePrior<Matrix>[];
  readonly fields: readonly Field[];
}

/** The parameters of a mean's prior, if it is conjugate. */
export function normalParameters(prior: ValuePrior<number[]>): [number[], Matrix] | undefined {
  return parametersIf("multivariateNormal", prior);
}

/** The same for a covariance. */
export function wishartParameters(prior: ValuePrior<Matrix>): [number, Matrix] | undefined {
  return parametersIf("inverseWishart", prior);
}

/** How deeply a value is nested, where a distribution counts as `depth`. */
function depthOf(value: unknown, depth: number): number {
  return isDistribution(value) ? depth : isList(value) ? 1 + depthOf(value[0], depth) : 0;
}

function sizeOf(support: Support): number {
  return support.kind === "array" ? support.items.length : support.kind === "covariance" ? support.size : 0;
}

/** The length of the observations or, if there are none, of the prior's mean. */
export function dimensionOf(y: Observations, { mean }: MultivariateNormalOptions): number {
  const example = Array.from(y).find(isList) ?? (depthOf(mean, 1) > 1 ? (mean as unknown[])[0] : mean);
  const dimension = isDistribution(example) ? sizeOf(example.support) : isList(example) ? example.length : 0;
  if (dimension > 0) return dimension;
  throw new InputError(
    'family.multivariateNormal needs an array of numbers for each observation, as data.matrix("a", "b") gives.',
  );
}

export function multivariateNormalPriors(
  options: MultivariateNormalOptions,
  spreads: readonly Spread[],
  states: number,
): MultivariateNormalPriors {
  const dimension = spreads.length;
  const scales = (): { centre: number; range: number }[] =>
    spreads.map((spread, d) => priorScale(`multivariateNormal (coordinate ${d + 1})`, spread, "mean and covariance"));
  const variances = (share: number): Matrix => diagonalMatrix(scales().map(({ range }) => (share * range) ** 2));
  const unsuitable = (name: string, wanted: string, given: unknown): InputError =>
    new InputError(`${name} takes ${wanted}, with ${dimension} coordinates, but got ${show(given)}.`);
  const checkMeans = (value: unknown): void => {
    for (const entry of flattenInto(value as number[], [])) checkFinite("Each mean", entry);
  };

  const givenMean =
    options.mean ??
    multivariateNormal(
      scales().map(({ centre }) => centre),
      variances(1),
    );
  const mean = perState("mean", givenMean, states, depthOf(givenMean, 1) > 1).map((given) => {
    if (
      isDistribution(given) &&
      given.support.kind === "array" &&
      sizeOf(given.support) === dimension &&
      given.support.items.every(({ kind }) => kind === "real")
    )
      return distributionPrior(given as Distribution<number[]>);
    if (!hasShape(given, [dimension]))
      throw unsuitable("mean", "dist.multivariateNormal(...) or a fixed vector", given);
    checkMeans(given);
    return fixedPrior(given as number[]);
  });

  const givenCovariance = options.covariance ?? inverseWishart(dimension + 2, variances(0.1));
  const isOnePerState = depthOf(givenCovariance, 2) > 2;
  if (options.sharedCovariance && isOnePerState)
    throw new InputError("With sharedCovariance, covariance takes one prior, not one for each state.");
  const covariance = perState("covariance", givenCovariance, options.sharedCovariance ? 1 : states, isOnePerState).map(
    (given) => {
      if (isDistribution(given) && given.support.kind === "covariance" && sizeOf(given.support) === dimension)
        return distributionPrior(given as Distribution<Matrix>);
      if (!hasShape(given, [dimension, dimension]))
        throw unsuitable("covariance", "dist.inverseWishart(...) or a fixed matrix", given);
      checkCovariance("covariance", given as Matrix);
      return fixedPrior(given as Matrix);
    },
  );

  const shared = options.sharedCovariance;
  const fields: Field[] = [
    {
      name: "mean",
      key: "mean",
      shape: [states, dimension],
      stateAxes: 1,
      prior: mean,
      domain: { lower: -Infinity, upper: Infinity },
      check: checkMeans,
    },
    {
      name: "covariance",
      key: "covariance",
      shape: [...(shared ? [] : [states]), dimension, dimension],
      stateAxes: shared ? 0 : 1,
      prior: shared ? covariance[0] : covariance,
      check(value) {
        for (const matrix of (shared ? [value] : value) as Matrix[]) checkCovariance("covariance", matrix);
      },
    },
  ];
  return { mean, covariance, fields };
}
