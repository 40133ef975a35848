/** The emission families that users reach as `family.normal` and so on. */
export { binomial } from "./binomial.js";
export { categorical } from "./categorical.js";
export { mixture } from "./mixture/index.js";
export { multivariateNormal } from "./multivariate-normal/index.js";
export { normal } from "./normal/index.js";
export { poisson } from "./poisson.js";
export { autoregression, regression } from "./regression/index.js";
export { studentT } from "./student-t/index.js";
