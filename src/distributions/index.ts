/** The distributions that users reach as `dist.normal` and so on. */
import { type Distribution, Independent } from "./distribution.js";

export {
  beta,
  cauchy,
  exponential,
  gamma,
  halfCauchy,
  halfNormal,
  inverseGamma,
  logNormal,
  normal,
  studentT,
  uniform,
} from "./continuous.js";
export { dirichlet } from "./dirichlet.js";
export {
  bernoulli,
  binomial,
  categorical,
  discreteUniform,
  negativeBinomial,
  negativeBinomial2,
  poisson,
} from "./discrete.js";
export { inverseWishart, multivariateNormal } from "./multivariate.js";

/** An array whose entries are independent, each with a distribution of its own. */
export function independent<Value>(items: readonly Distribution<Value>[]): Distribution<Value[]> {
  return new Independent(items);
}
