/** The hidden semi-Markov model: an HMM whose states last for durations with laws of their own. */

import { beam } from "../samplers/beam.js";
import { cycle } from "../samplers/combinators.js";
import { conditionals } from "../samplers/conditionals.js";
import { dirichlet } from "../src/distributions/dirichlet.js";
import { isDistribution } from "../src/distributions/distribution.js";
import { checkKeys, InputError, show } from "../src/errors.js";
import type { Kernel, UntypedKernel } from "../src/kernel.js";
import { checkTrellisSize } from "../src/trellis/forward.js";
import { TRUNCATION_BOUND } from "../src/trellis/segments/dropping.js";
import { DOUBLES_PER_CELL } from "../src/trellis/simd/segment-filter.js";
import { longestOf } from "../src/trellis/trellis.js";
import { checkDurationFamily, type DurationFamily, type Durations, PREFIX } from "./durations/duration.js";
import { constantJumps, linearJumps } from "./durations/jumps.js";
import { type SemiMarkovParameters, semiMarkov } from "./durations/semi-markov.js";
import { withBetterDurations } from "./durations/start.js";
import {
  type ColumnsModel,
  checkStateCount,
  type HiddenModel,
  type HiddenOptions,
  hiddenModel,
  type WithColumns,
} from "./hidden/hidden-model.js";
import type { SequenceLabels } from "./hidden/layout.js";
import { onRows, type Rows } from "./hidden/rows.js";
import { isLinear, type Linear, linearCovariates } from "./linear/linear.js";
import type { ParameterValues } from "./parameters/field.js";
import type { RowsOption, SimplexOption } from "./parameters/simplex-prior.js";
import { withLinearStart } from "./processes/linear-start.js";
import { initialPrior } from "./processes/markov.js";
import type { Process } from "./processes/process.js";

const PATH_METHODS = ["ages", "graph", "beam"] as const;
export type PathMethod = (typeof PATH_METHODS)[number];

export interface HsmmOptions<Emission> extends HiddenOptions<Emission, Emission & SemiMarkovParameters> {
  readonly states: number;
  /** The law of the number of steps that a state lasts, such as `duration.poisson()`. */
  readonly duration: DurationFamily;
  /** A label for each observation. Those with the same label form one independent sequence. */
  readonly sequence?: SequenceLabels;
  /** Where a state jumps when it ends: `dist.dirichlet(1)` over the other states by default, a row for each, or `linear(...)`. */
  readonly transition?: RowsOption | Linear;
  /** The probabilities of a sequence's first state. "uniform" by default. */
  readonly initial?: "uniform" | SimplexOption | Linear;
  /** How the hidden path is drawn. All three have the same posterior, and the default is the fastest. Linear jumps and durations need "ages". */
  readonly paths?: PathMethod;
}

/** Both passes draw from the same law, and beyond this size a graph measures slower than (state, age). */
const MOST_NODES_BY_DEFAULT = 10;

const BOUND = `to within a relative error of ${TRUNCATION_BOUND}`;
const NOTES: Record<PathMethod, string> = {
  ages: `Paths are drawn on (state, age). Ages that the data rule out are dropped, and the likelihood is exact ${BOUND}.`,
  graph: "Paths are drawn on the graphs of the durations, with no truncation.",
  beam: `Paths are drawn by the beam sampler, with no truncation. The reported likelihood is exact ${BOUND}.`,
};

const FIRST_ROW = "The jump into a segment and the law of its length follow the covariates of its first row.";

export function hsmm(options: WithColumns<HsmmOptions<ParameterValues>>): ColumnsModel;
export function hsmm<Emission>(options: HsmmOptions<Emission>): HiddenModel<Emission & SemiMarkovParameters>;
export function hsmm(given: object): object {
  const options = given as HsmmOptions<unknown>;
  checkKeys("hsmm", options, [
    "y",
    "sequence",
    "states",
    "family",
    "duration",
    "transition",
    "initial",
    "paths",
    "known",
    "kernel",
  ]);
  const { transition, initial, duration } = options;
  const covariates = { ...linearCovariates({ transition, initial }), ...duration?.covariates };
  return onRows(options, covariates, (rows) => semiMarkovModel(options, rows));
}

function semiMarkovModel(options: HsmmOptions<unknown>, rows: Rows): HiddenModel<SemiMarkovParameters> {
  if (isDistribution(options.states))
    throw new InputError("hsmm needs a fixed number of states, at least 2. Fit each number, and compare the evidence.");
  const states = checkStateCount("states", options.states);
  if (states === 1)
    throw new InputError("hsmm needs at least 2 states, since a segment ends in a jump to another. For one, use hmm.");
  const { transition = dirichlet(1), initial: start = "uniform" } = options;
  const initial = initialPrior(isLinear(start) ? "uniform" : start, states);
  if (!initial)
    throw new InputError(
      'hsmm has no initial: "stationary", since a segment begins at the first step. Give "uniform", probabilities or a prior.',
    );
  const family = checkDurationFamily("duration", options.duration);
  const [steps, longest] = [rows.length, longestOf(rows.layout)];
  const durations = family.lawsFor({ states, longest, length: steps, prefix: PREFIX });
  const jumps = isLinear(transition) ? linearJumps(transition, states, rows.layout) : constantJumps(transition, states);
  const isVarying = jumps.on !== undefined || durations.on !== undefined;
  const paths = pathMethod(options.paths, durations, family, isVarying);
  checkTrellisSize(steps, states * Math.max(DOUBLES_PER_CELL, paths === "graph" ? (durations.nodes ?? 0) : 0));

  const chain = semiMarkov(
    { states, initial, jumps, durations, onGraph: paths === "graph" },
    { ...linearCovariates({ transition }), ...family.covariates },
  );
  const process = isLinear(start) ? withLinearStart(chain, "initial", start, rows.layout) : chain;
  const title = `hidden semi-Markov model with ${states} states and ${family.name}`;
  const kernel = paths === "beam" ? onBeam(options.kernel) : options.kernel;
  const model = hiddenModel(title, process as Process<SemiMarkovParameters>, rows, kernel);
  return {
    ...model,
    notes: [
      ...(model.notes ?? []),
      ...durations.notes,
      ...jumps.notes,
      ...(isVarying ? [FIRST_ROW] : []),
      NOTES[paths],
    ],
    initialState: (random) => withBetterDurations(model.structure, model.initialState(random), random),
  };
}

function pathMethod(
  given: PathMethod | undefined,
  { nodes }: Durations,
  family: DurationFamily,
  isVarying: boolean,
): PathMethod {
  if (given === undefined)
    return !isVarying && nodes !== undefined && nodes <= MOST_NODES_BY_DEFAULT ? "graph" : "ages";
  if (!PATH_METHODS.includes(given))
    throw new InputError(`paths takes "ages", "graph" or "beam", but got ${show(given)}.`);
  if (given !== "ages" && isVarying)
    throw new InputError(
      `paths: ${show(given)} needs one law and one row of jumps for each state, so it cannot take a linear duration or ` +
        'transition. Use paths: "ages".',
    );
  if (given === "graph" && nodes === undefined)
    throw new InputError(
      `These ${family.name} have no finite graph. Use paths: "ages", or a law that has one: geometric, stages, ` +
        "categorical, graph, a negative binomial whose shape is fixed at a whole number, or a mixture of those.",
    );
  return given;
}

/** The user's kernel, if it builds on the standard one, is given the beam sampler's. */
function onBeam<State>(kernel?: UntypedKernel | ((standard: Kernel<State>) => Kernel<State>)): Kernel<State> {
  const standard = cycle<State>(beam(), conditionals());
  return typeof kernel === "function" ? kernel(standard) : ((kernel as Kernel<State> | undefined) ?? standard);
}
