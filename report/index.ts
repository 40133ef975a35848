/** Results as text for a terminal. Every function returns a string and prints nothing. */

export { acfPlot } from "./acf-plot.js";
export { formatDiagnosis } from "./diagnosis.js";
export { formatComparison, formatEvidence } from "./evidence.js";
export { formatMoves } from "./moves.js";
export type { PlotOptions } from "./panels.js";
export { formatCheck, formatDecoded, formatForecast, formatImputation, formatScore } from "./prediction.js";
export { formatSetup } from "./setup.js";
export { formatSummary } from "./summary.js";
export { plainText } from "./text.js";
export { tracePlot } from "./trace-plot.js";
