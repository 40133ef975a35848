/** Results as text for a terminal, as SVG figures and as an HTML page. Nothing here prints or writes. */

export { acfPlot } from "./acf-plot.js";
export { formatDiagnosis } from "./diagnosis.js";
export { formatComparison, formatEvidence } from "./evidence.js";
export type { Figure } from "./figures/chart.js";
export * as figure from "./figures/index.js";
export { formatMoves } from "./moves.js";
export { htmlReport, type ReportOptions } from "./page/page.js";
export type { PlotOptions } from "./panels.js";
export { formatCheck, formatDecoded, formatForecast, formatImputation, formatScore } from "./prediction.js";
export { formatSetup } from "./setup.js";
export { formatSummary } from "./summary.js";
export { plainText } from "./text.js";
export { tracePlot } from "./trace-plot.js";
