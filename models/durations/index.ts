/** The duration laws that users reach as `duration.poisson` and so on. */
export { categorical } from "./categorical.js";
export { custom } from "./custom.js";
export { graph } from "./graph.js";
export { mixture } from "./mixture.js";
export { negativeBinomial, poisson } from "./poisson.js";
export { geometric, stages } from "./stages.js";
