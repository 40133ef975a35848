/** Functions of draws alone. Each single diagnostic takes the chains of one variable, and is null where undefined. */
export { type AutocorrelationOptions, type Autocorrelations, acf, autocorrelations } from "./acf.js";
export { type Chains, whyUndefined } from "./chains.js";
export { type Diagnosis, diagnose, type VariableDiagnosis } from "./diagnose.js";
export { essBulk, essTail } from "./ess.js";
export { type GelmanRubin, gelmanRubin } from "./gelman-rubin.js";
export { geweke } from "./geweke.js";
export { type HeidelbergerWelch, heidelbergerWelch } from "./heidelberger-welch.js";
export { hpdInterval } from "./hpd.js";
export { mcseMean, mcseSd } from "./mcse.js";
export { mcseQuantile } from "./mcse-quantile.js";
export { multivariatePsrf } from "./multivariate-psrf.js";
export { type RafteryLewis, type RafteryLewisOptions, rafteryLewis } from "./raftery-lewis.js";
export { rhat } from "./rhat.js";
export { type Selection, selectVariables } from "./select.js";
export { essSpectral } from "./spectral.js";
export { type Summary, summary, type VariableSummary } from "./summary.js";
