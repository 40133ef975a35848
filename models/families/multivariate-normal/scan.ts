/** The densities of the multivariate normal family's conjugate updates. */
import { inverseWishart } from "../../../src/distributions/inverse-wishart.js";
import { multivariateNormal } from "../../../src/distributions/multivariate.js";
import { range } from "../../../src/numerics/arrays.js";
import { cholesky, inverseFromCholesky, type Matrix, matrixOf, multiply } from "../../../src/numerics/matrix.js";
import { type EntryDensity, type Scan, stepByEntry } from "../../parameters/scan.js";
import { covarianceOf, type MultivariateNormalParameters, type VectorMoments } from "./observed.js";
import { type MultivariateNormalPriors, normalParameters, wishartParameters } from "./priors.js";

type Density = EntryDensity<MultivariateNormalParameters, VectorMoments[]> | undefined;

const inverse = (matrix: Matrix): Matrix => inverseFromCholesky(cholesky(matrix) as Matrix);

export function multivariateNormalScan(
  priors: MultivariateNormalPriors,
): Scan<MultivariateNormalParameters, VectorMoments[]> {
  const [mean, covariance] = priors.fields;
  return {
    steps: {
      covariance: stepByEntry(covariance, (_, group) => covarianceDensity(priors, group)),
      mean: stepByEntry(mean, (_, k) => meanDensity(priors, k)),
    },
  };
}

function meanDensity(priors: MultivariateNormalPriors, k: number): Density {
  const parameters = normalParameters(priors.mean[k]);
  if (!parameters) return undefined;
  const [centre, before] = [parameters[0], inverse(parameters[1])];
  return (entry, moments, given) => {
    const { count, mean } = moments[k];
    const each = inverse(covarianceOf(given, k));
    const covariance = inverse(before.map((row, i) => row.map((value, j) => value + count * each[i][j])));
    const offset = centre.map((value, i) => value - mean[i]);
    const shrunk = multiply(covariance, multiply(before, offset)).map((value, i) => value + mean[i]);
    return multivariateNormal(shrunk, covariance).logDensity(entry as number[]);
  };
}

function covarianceDensity(priors: MultivariateNormalPriors, group: number): Density {
  const parameters = wishartParameters(priors.covariance[group]);
  if (!parameters) return undefined;
  const members = priors.covariance.length === priors.mean.length ? [group] : range(priors.mean.length);
  return (entry, moments, given) => {
    let [degrees, scale] = parameters;
    for (const k of members) {
      const { count, mean, scatter } = moments[k];
      const offset = given.mean[k].map((value, i) => value - mean[i]);
      degrees += count;
      scale = matrixOf(
        mean.length,
        mean.length,
        (i, j) => scale[i][j] + scatter[i][j] + count * (offset[i] * offset[j]),
      );
    }
    return inverseWishart(degrees, scale).logDensity(entry as Matrix);
  };
}
