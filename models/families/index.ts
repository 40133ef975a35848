/** The emission families that users reach as `family.normal` and so on. */
export { bernoulli } from "./bernoulli.js";
export { beta } from "./beta.js";
export { custom } from "./custom.js";
export { exponential } from "./exponential.js";
export { gamma } from "./gamma.js";
export { logNormal } from "./log-normal.js";
export { mixture } from "./mixture/index.js";
export { negativeBinomial } from "./negative-binomial.js";
export { vonMises } from "./von-mises.js";
export { weibull } from "./weibull.js";
export {
  autoregression,
  binomial,
  categorical,
  multivariateNormal,
  normal,
  poisson,
  regression,
  studentT,
} from "./with-linear.js";
export { wrappedCauchy } from "./wrapped-cauchy.js";
export { zeroInflated } from "./zero-inflated.js";
