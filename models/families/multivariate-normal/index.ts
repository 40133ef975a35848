/** Vectors, with a mean and a covariance matrix for each state. */
import { checkCovariance } from "../../../src/distributions/factors.js";
import { inverseWishart } from "../../../src/distributions/inverse-wishart.js";
import { multivariateNormal as normalVector } from "../../../src/distributions/multivariate.js";
import { checkKeys } from "../../../src/errors.js";
import { arrayOf, range, sum } from "../../../src/numerics/arrays.js";
import {
  cholesky,
  dot,
  inverseFromCholesky,
  logDeterminantFromCholesky,
  type Matrix,
  matrixOf,
  multiply,
  solveLower,
  solveLowerTransposed,
} from "../../../src/numerics/matrix.js";
import type { Random } from "../../../src/random.js";
import { refuseLinear } from "../../linear/linear.js";
import { sliceUpdate, updateMethod, type ValuePrior } from "../../parameters/value-prior.js";
import type { Family } from "../family.js";
import { defaultPriorNotes, RELATIVE_VARIANCE_FLOOR, spreadOf } from "../observations.js";
import {
  covarianceOf,
  type MultivariateNormalParameters,
  observeVectors,
  readColumns,
  type VectorMoments,
} from "./observed.js";
import {
  dimensionOf,
  type MultivariateNormalOptions,
  multivariateNormalPriors,
  normalParameters,
  wishartParameters,
} from "./priors.js";
import { multivariateNormalScan } from "./scan.js";

function precisionOf(covariance: Matrix): Matrix {
  return inverseFromCholesky(checkCovariance("A state's covariance", covariance));
}

function drawMean(
  prior: ValuePrior<number[]>,
  current: number[],
  covariance: Matrix,
  { count, mean }: VectorMoments,
  random: Random,
): number[] {
  if (!prior.distribution) return current;
  if (count === 0) return prior.distribution.sample(random);
  const precision = precisionOf(covariance);
  const offsetOf = (point: number[]): number[] => point.map((value, d) => value - mean[d]);
  const conjugate = normalParameters(prior);
  if (!conjugate)
    return sliceUpdate(
      prior.distribution,
      current,
      (point) => -0.5 * count * dot(offsetOf(point), multiply(precision, offsetOf(point))),
      random,
    );
  const priorPrecision = precisionOf(conjugate[1]);
  const combined = matrixOf(mean.length, mean.length, (i, j) => priorPrecision[i][j] + count * precision[i][j]);
  const lower = checkCovariance("The precision of a state's mean", combined);
  const pull = solveLower(lower, multiply(priorPrecision, offsetOf(conjugate[0])));
  return solveLowerTransposed(
    lower,
    pull.map((value) => value + random.normal()),
  ).map((offset, d) => mean[d] + offset);
}

function drawCovariance(
  prior: ValuePrior<Matrix>,
  current: Matrix,
  count: number,
  scatter: Matrix,
  random: Random,
): Matrix {
  if (!prior.distribution) return current;
  const conjugate = wishartParameters(prior);
  if (conjugate) {
    const [degrees, scale] = conjugate;
    return inverseWishart(
      degrees + count,
      scale.map((row, i) => row.map((value, j) => value + scatter[i][j])),
    ).sample(random);
  }
  const logLikelihood = (covariance: Matrix): number => {
    const lower = cholesky(covariance);
    if (!lower) return -Infinity;
    return -0.5 * (count * logDeterminantFromCholesky(lower) + dot(inverseFromCholesky(lower).flat(), scatter.flat()));
  };
  return sliceUpdate(prior.distribution, current, logLikelihood, random);
}

/** With P the precision, the partials in the entries of the covariance are (P scatter P - count P) / 2. */
function covarianceSlopes(precision: Matrix, count: number, scatter: Matrix): Matrix {
  return precision.map((row) =>
    multiply(precision, multiply(scatter, row)).map((value, j) => 0.5 * (value - count * row[j])),
  );
}

/** Adds the floors to the diagonal if some coordinate, given those before it, varies less than its floor. */
function floored(covariance: Matrix, floors: readonly number[]): Matrix {
  const isAbove = cholesky(covariance)?.every((row, d) => row[d] ** 2 >= floors[d]);
  return isAbove ? covariance : covariance.map((row, d) => row.with(d, row[d] + floors[d]));
}

export function multivariateNormal(
  options: MultivariateNormalOptions = {},
): Family<MultivariateNormalParameters, VectorMoments[]> {
  checkKeys("family.multivariateNormal", options, ["mean", "covariance", "sharedCovariance"]);
  refuseLinear(
    "covariance in family.multivariateNormal",
    options.covariance,
    "Its mean can. For spreads that depend on covariates, make the coordinates columns of y, with family.normal({ sd: linear(...) }).",
  );
  return {
    name: "multivariate normal",
    bind(y, states) {
      const dimension = dimensionOf(y, options);
      const spreads = readColumns(y, dimension).map(spreadOf);
      const priors = multivariateNormalPriors(options, spreads, states);

      /** Builds the covariances from the count and the scatter about `means` of the states that share each. */
      const covariancesFrom = (
        moments: VectorMoments[],
        means: number[][],
        build: (group: number, count: number, scatter: Matrix) => Matrix,
      ): Matrix[] | Matrix => {
        const matrices = arrayOf(priors.covariance.length, (group) => {
          const members = options.sharedCovariance ? range(states) : [group];
          const scatterOf = (k: number, i: number, j: number): number => {
            const { count, mean, scatter } = moments[k];
            return scatter[i][j] + count * ((mean[i] - means[k][i]) * (mean[j] - means[k][j]));
          };
          const scatter = matrixOf(dimension, dimension, (i, j) => sum(members.map((k) => scatterOf(k, i, j))));
          return build(group, sum(members.map((k) => moments[k].count)), scatter);
        });
        return options.sharedCovariance ? matrices[0] : matrices;
      };

      return {
        fields: priors.fields,
        moments: { mean: "mean", covariance: "covariance" },
        notes: defaultPriorNotes((["mean", "covariance"] as const).filter((name) => options[name] === undefined)),
        observe: (y, positions) => observeVectors(readColumns(y, dimension, positions), states),
        conditionals: {
          mean: {
            method: updateMethod(priors.mean, normalParameters),
            draw: (parameters, moments, { random }) => ({
              mean: priors.mean.map((prior, k) =>
                drawMean(prior, parameters.mean[k], covarianceOf(parameters, k), moments[k], random),
              ),
            }),
          },
          covariance: {
            method: updateMethod(priors.covariance, wishartParameters),
            draw: (parameters, moments, { random }) => ({
              covariance: covariancesFrom(moments, parameters.mean, (group, count, scatter) =>
                drawCovariance(priors.covariance[group], covarianceOf(parameters, group), count, scatter, random),
              ),
            }),
          },
        },
        scan: () => multivariateNormalScan(priors),
        gradient: (parameters, moments) => ({
          mean: moments.map(({ count, mean }, k) =>
            multiply(
              precisionOf(covarianceOf(parameters, k)),
              mean.map((value, d) => count * (value - parameters.mean[k][d])),
            ),
          ),
          covariance: covariancesFrom(moments, parameters.mean, (group, count, scatter) =>
            covarianceSlopes(precisionOf(covarianceOf(parameters, group)), count, scatter),
          ),
        }),
        maximise(parameters, moments, floor) {
          const floors = spreads.map(({ variance }) => floor ?? RELATIVE_VARIANCE_FLOOR * (variance || 1));
          const mean = priors.mean.map((prior, k) =>
            prior.fixed || moments[k].count === 0 ? parameters.mean[k] : moments[k].mean,
          );
          let isDegenerate = false;
          const covariance = covariancesFrom(moments, mean, (group, count, scatter) => {
            if (priors.covariance[group].fixed || count === 0) return covarianceOf(parameters, group);
            const estimate = scatter.map((row) => row.map((value) => value / count));
            const usable = floored(estimate, floors);
            isDegenerate ||= usable !== estimate;
            return usable;
          });
          return { parameters: { ...parameters, mean, covariance }, isDegenerate };
        },
        simulate: (parameters, k, _, random) =>
          normalVector(parameters.mean[k], covarianceOf(parameters, k)).sample(random),
        // The tally draws what is missing, and the mean of one vector is that vector.
        complete: (parameters, k, partial, random) =>
          observeVectors(readColumns([partial], dimension), states).tally(parameters, Uint16Array.of(k), random)[k]
            .mean,
      };
    },
  };
}
