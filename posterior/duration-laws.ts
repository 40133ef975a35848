/** The posterior of the law of each state's duration, D. */
import { finiteOrNull } from "../diagnostics/chains.js";
import { quantileOfSorted } from "../diagnostics/ranks.js";
import { findStructure } from "../models/hidden/at-parameters.js";
import { selectRows } from "../models/hidden/frame.js";
import { layoutOf } from "../models/hidden/layout.js";
import type { Structure } from "../models/hidden/structure.js";
import { covariateKey, nameInKey } from "../models/parameters/covariates.js";
import { drawFromPrior } from "../models/parameters/field-entries.js";
import { splitCovariates } from "../models/processes/start-covariates.js";
import { checkInteger, checkKeys, InputError } from "../src/errors.js";
import type { Model } from "../src/model.js";
import { arrayOf, sum } from "../src/numerics/arrays.js";
import { timesLog } from "../src/numerics/log-space.js";
import { createRandom } from "../src/random.js";
import { type DurationLaw, DurationTable } from "../src/trellis/segments/law.js";
import { asStepGraph, type Transitions } from "../src/trellis/transitions.js";
import { longestOf } from "../src/trellis/trellis.js";
import { evenlySpread, segmentDraws } from "./segment-draws.js";
import type { Source } from "./source.js";

/** null stands for a value too large to be found. */
export interface Quantiles {
  readonly q5: number | null;
  readonly median: number | null;
  readonly q95: number | null;
}

export interface DurationPosterior {
  /** The posterior of the mean duration, E[D | parameters]. */
  readonly mean: Quantiles;
  /** The duration of a new segment, with the parameters averaged out. */
  readonly predictive: Quantiles;
  /** Entry d - 1 is the posterior mean of P(D = d | parameters), or its 5% or 95% quantile. */
  readonly pmf: { readonly mean: number[]; readonly q5: number[]; readonly q95: number[] };
}

/** The pmf is listed until this much of it is left, or as far as the longest sequence if that is further than 1000. */
const LEFT_OVER = 1e-3;
const ALWAYS_LISTED = 1000;
const MOST_CELLS = 2e6;

export interface DurationOptions {
  /** Where the chain depends on covariates: the observation, from 1, at whose values they are held. */
  readonly row?: number;
}

/** One for each state. */
export function durationLaws<State>(
  model: Model<State>,
  source: Source,
  options: DurationOptions = {},
): DurationPosterior[] {
  checkKeys("durationLaws", options, ["row"]);
  const { structure, draws } = segmentDraws("durationLaws", model, source);
  const limit = Math.max(ALWAYS_LISTED, longestOf(structure.layout));
  if (!hasDurationLaws(model))
    throw new InputError(`How long a state lasts depends on the states before it in this model: ${model.description}.`);
  const cause = whyRowIsNeeded(model);
  if (cause && options.row === undefined) throw new InputError(cause);
  const { process } = options.row === undefined ? structure : heldAt(structure, options.row);
  const all = draws.map((parameters) => process.transitions(parameters));
  return arrayOf(process.states, (k) =>
    posteriorOf(
      all.map((transitions) => lawOf(transitions, k)),
      limit,
    ),
  );
}

/** False for a chain with a memory beyond its last state, whose trellis has more nodes than states. */
export function hasDurationLaws(model: Model): boolean {
  const { stateOf, states = 0 } = findStructure(model)?.process ?? {};
  return !stateOf || stateOf.length === states;
}

/** Undefined unless how long a state lasts depends on covariates. Where a semi-Markov chain jumps to has no bearing on it. */
export function whyRowIsNeeded(model: Model): string | undefined {
  const process = findStructure(model)?.process;
  if (!process?.covariates) return undefined;
  const { kind } = process.transitions(drawFromPrior(process.fields, createRandom(0)));
  const isOfJumps = (key: string): boolean =>
    kind === "varying segments" && key === covariateKey("transition", nameInKey(key));
  const names = new Set(splitCovariates(process).ofSteps.flatMap((key) => (isOfJumps(key) ? [] : nameInKey(key))));
  if (names.size === 0) return undefined;
  return (
    `The chain depends on ${[...names].join(", ")}, so a state has no one law of duration. Name the observation ` +
    "whose covariates to hold, with --row, or row in a script."
  );
}

/** Two steps that both have the covariates of this row. Those of the start need only be there in the first row. */
function heldAt(structure: Structure, row: number): Structure {
  const { frame, process, length } = structure;
  const position = checkInteger("row", row, 1, length) - 1;
  const [held, first] = [position, 0].map((at) => selectRows(frame, [at, at]));
  const ofStart = splitCovariates(process).ofStart.map((key) => [key, first.covariates[key]]);
  return structure.on({ ...held, covariates: { ...held.covariates, ...Object.fromEntries(ofStart) } }, layoutOf(2));
}

/** In a Markov chain it is geometric. Transitions that vary are read at their second step. */
function lawOf(transitions: Transitions, state: number): DurationLaw {
  if (transitions.kind === "segments") return transitions.laws[state];
  if (transitions.kind === "varying segments") return transitions.law(transitions.codes[1], state);
  const { graph, firstEdge, logWeight } = asStepGraph(transitions);
  const loop = graph.from.findIndex((from, edge) => from === state && graph.to[edge] === state);
  const logStay = loop < 0 ? -Infinity : Math.min(0, logWeight(firstEdge(1) + loop));
  const logSurvival = (d: number): number => timesLog(d - 1, logStay);
  return { logSurvival, logPmf: (d) => logSurvival(d) + Math.log(-Math.expm1(logStay)) };
}

function posteriorOf(laws: readonly DurationLaw[], limit: number): DurationPosterior {
  let tables = laws.map((law) => new DurationTable(law));
  const pmf = { mean: [] as number[], q5: [] as number[], q95: [] as number[] };
  const cdf: number[] = [];
  for (let d = 1; d <= limit && (cdf.at(-1) ?? 0) < 1 - LEFT_OVER; d++) {
    // Very long durations are followed in fewer draws, so that their tables fit in memory.
    if (d * tables.length > MOST_CELLS) tables = evenlySpread(tables, Math.ceil(tables.length / 2));
    const values = Float64Array.from(tables, (table) => Math.exp(table.cover(d).logPmf[d])).sort();
    pmf.mean.push(sum(values) / values.length);
    pmf.q5.push(quantileOfSorted(values, 0.05));
    pmf.q95.push(quantileOfSorted(values, 0.95));
    cdf.push((cdf.at(-1) ?? 0) + pmf.mean[d - 1]);
  }
  const means = Float64Array.from(tables, ({ law }) =>
    meanOf(new DurationTable(law), ALWAYS_LISTED + 10 * cdf.length),
  ).sort();
  return {
    mean: quantiles((level) => finiteOrNull(quantileOfSorted(means, level))),
    predictive: quantiles((level) => cdf.findIndex((value) => value >= level - 1e-12) + 1 || null),
    pmf,
  };
}

function quantiles(at: (level: number) => number | null): Quantiles {
  return { q5: at(0.05), median: at(0.5), q95: at(0.95) };
}

/** The sum of the survival; Infinity if it has not settled within `limit` terms. */
function meanOf(table: DurationTable, limit: number): number {
  for (let d = 1, total = 0; d <= limit; d++) {
    const survival = Math.exp(table.cover(d).logSurvival[d]);
    total += survival;
    if (d * survival < 1e-4 * total) return total;
  }
  return Infinity;
}
