/** The figures that users reach as `figure.trace` and so on. Each has its `svg`, and displays itself in a notebook. */
export { calibration } from "./calibration.js";
export { acf, densities, pairs, ranks, trace } from "./chains.js";
export { durations, fitted, predictive } from "./predictions.js";
export { count, states, transitions } from "./states.js";
