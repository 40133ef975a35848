/** The evidence of a model, a ladder of counts, and models side by side, as text. */
import type { ComparedCriterion, ComparedEvidence, ComparedModel, Comparison } from "../evidence/compare.js";
import type { Evidence } from "../evidence/estimator.js";
import type { ModelLadder } from "../evidence/model-ladder.js";
import { fixed, formatNumber, significant } from "./numbers.js";
import { formatTable, paragraphs } from "./text.js";

const FLAG = "!";
const FLAG_LEGEND = `${FLAG} has a warning, and may be wrong by more than its error.`;

/** To the second digit of the error, or to six decimals if there is next to none. */
function withError(value: number, error: number): [string, string] {
  const resolution = Math.max(error / 10, 1e-6);
  return [formatNumber(value, resolution), formatNumber(error, resolution)];
}

/** exp(logValue), even where that is beyond the range of a double. */
function exponential(logValue: number): string {
  if (Math.abs(logValue) < 700)
    return Math.abs(logValue) < 9 ? significant(Math.exp(logValue), 3) : Math.exp(logValue).toExponential(1);
  const exponent = Math.floor(logValue / Math.LN10);
  return `${Math.min(9.9, Math.exp(logValue - exponent * Math.LN10)).toFixed(1)}e${exponent < 0 ? "" : "+"}${exponent}`;
}

/** Never rounds to certainty. */
function probability(value: number): string {
  return value < 0.001 ? "<0.001" : value > 0.999 ? ">0.999" : fixed(value, 3);
}

export function formatEvidence({ method, logEvidence, standardError, converged }: Evidence): string {
  const [value, error] = withError(logEvidence, standardError);
  const [lower, upper] = [-1.96, 1.96].map((z) => withError(logEvidence + z * standardError, standardError)[0]);
  return [
    `Log evidence    ${value}${converged ? "" : "  (not converged: see the warnings)"}`,
    `Standard error  ${error}`,
    ...(converged ? [`95% interval    ${lower} to ${upper}`] : []),
    `Method          ${method}`,
  ].join("\n");
}

export function formatLadder({ variable, steps, probabilities }: ModelLadder): string {
  const first = steps[0].count - 1;
  const table = formatTable([
    [variable, "probability", "Bayes factor", "its log", "error", "move"],
    [String(first), probability(probabilities[first]), "", "", "", ""],
    ...steps.map(({ count, logBayesFactor, standardError, move }) => [
      String(count),
      probability(probabilities[count]),
      exponential(logBayesFactor),
      ...withError(logBayesFactor, standardError),
      move,
    ]),
  ]);
  return paragraphs([table, "Each Bayes factor is against the row above."]);
}

export function formatComparison({ models }: Comparison): string {
  const isFlagged = models.some(({ converged, loo, waic }) =>
    [converged, loo?.reliable, waic?.reliable].includes(false),
  );
  return paragraphs([
    evidenceTable(models),
    criterionTable(models, "loo", "PSIS-LOO"),
    criterionTable(models, "waic", "WAIC"),
    isFlagged ? FLAG_LEGEND : "",
  ]);
}

function evidenceTable(models: readonly ComparedModel[]): string {
  if (models[0].method === undefined) return "";
  const weighed = models as readonly (ComparedModel & ComparedEvidence)[];
  const methods = [...new Set(weighed.map(({ method }) => method))].join(", ");
  const table = formatTable([
    ["model", "log evidence", "error", "Bayes factor", "probability", "error", ""],
    ...weighed.map((model) => [
      model.name,
      ...withError(model.logEvidence, model.standardError),
      model.logBayesFactor === 0 ? "1" : exponential(model.logBayesFactor),
      probability(model.probability),
      fixed(model.probabilityError, 3),
      model.converged ? "" : FLAG,
    ]),
  ]);
  return `Evidence (${methods}), with Bayes factors against the best\n${table}`;
}

function criterionTable(models: readonly ComparedModel[], key: "loo" | "waic", title: string): string {
  if (!models[0][key]) return "";
  const table = formatTable([
    ["model", "elpd", "error", "difference", "error", "parameters", ...(key === "loo" ? ["largest k"] : []), ""],
    ...models.map((model) => {
      const { elpd, standardError, difference, differenceError, effectiveParameters, reliable } = model[
        key
      ] as ComparedCriterion;
      return [
        model.name,
        ...[elpd, standardError, difference, differenceError, effectiveParameters].map((value) => fixed(value, 1)),
        ...(key === "loo" ? [fixed(model.loo?.largestParetoK ?? null, 2)] : []),
        reliable ? "" : FLAG,
      ];
    }),
  ]);
  return `${title}: higher is better\n${table}`;
}
