/** The operations that a traced likelihood or prior is written in. They work on plain numbers and arrays too. */

export { groups, logSumExp, softmax, sum, take } from "../src/autodiff/arrays.js";
export {
  abs,
  add,
  cos,
  div,
  equal,
  exp,
  expm1,
  less,
  log,
  log1p,
  logGamma,
  logistic,
  logit,
  max,
  min,
  mul,
  neg,
  normalCdf,
  normalLogCdf,
  pow,
  sin,
  softplus,
  sqrt,
  square,
  sub,
  tanh,
  where,
} from "../src/autodiff/elementwise.js";
export { cholesky, dot, matmul, transpose } from "../src/autodiff/linear-algebra.js";
export { logDensities, observe } from "../src/autodiff/observe.js";
export { recurrence } from "../src/autodiff/recurrence.js";
export type { Real, Tensor, Traced } from "../src/autodiff/traced.js";
export {
  type HmmLikelihoodOptions,
  hmmLikelihood,
  type MixtureLikelihoodOptions,
  mixtureLikelihood,
} from "./summed-out.js";
