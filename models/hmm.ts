/** The hidden Markov model. */

import { dirichlet } from "../src/distributions/dirichlet.js";
import { type Distribution, isDistribution } from "../src/distributions/distribution.js";
import { checkInteger, checkKeys, InputError } from "../src/errors.js";
import type { Model } from "../src/model.js";
import {
  type ColumnsModel,
  checkStateCount,
  type HiddenModel,
  type HiddenOptions,
  type HiddenState,
  hiddenModel,
  type WithColumns,
} from "./hidden/hidden-model.js";
import type { SequenceLabels } from "./hidden/layout.js";
import { onRows, type Rows } from "./hidden/rows.js";
import { isLinear, type Linear, linearCovariates } from "./linear/linear.js";
import type { ParameterValues } from "./parameters/field.js";
import { type RowsOption, rowPriors } from "./parameters/simplex-prior.js";
import { chainOfOrder, historyCount } from "./processes/higher-order.js";
import { type LagOptions, laggedChain } from "./processes/lags.js";
import { linearMarkov } from "./processes/linear-markov.js";
import { withLinearStart } from "./processes/linear-start.js";
import { type InitialOption, initialPrior, type MarkovParameters, markov } from "./processes/markov.js";
import type { Process } from "./processes/process.js";
import { checkNodeCount } from "./processes/tied-graph.js";
import { unknownStates } from "./varying/unknown-states.js";
import type { VaryingModel } from "./varying/varying-model.js";

export interface HmmOptions<Emission, Count = number> extends HiddenOptions<Emission, Emission & MarkovParameters> {
  /** A number, or a prior for it. With a prior, `kernel` is the one that runs between the jumps. */
  readonly states: Count;
  /** A label for each observation. Those with the same label form one independent sequence. */
  readonly sequence?: SequenceLabels;
  /** The prior of each row, `dist.dirichlet(1)` by default; an array with a prior or fixed probabilities for each; or `linear(...)`. */
  readonly transition?: RowsOption | Linear;
  /** The probabilities of a sequence's first state. "uniform" by default. */
  readonly initial?: InitialOption | Linear;
  /** The number of earlier states that a state depends on. 1 by default. A history has the prior of its last state's row. */
  readonly order?: number;
  /** In place of `order`: a chain of its own picks the one earlier state that counts, at most this far back. */
  readonly lags?: number | LagOptions;
}

const KEYS = ["y", "sequence", "states", "family", "transition", "initial", "order", "lags", "known", "kernel"];

export function hmm(options: WithColumns<HmmOptions<ParameterValues>>): ColumnsModel;
export function hmm(
  options: WithColumns<HmmOptions<ParameterValues, number | Distribution>>,
): Model<HiddenState<ParameterValues>> & Pick<ColumnsModel, "columns">;
export function hmm<Emission>(options: HmmOptions<Emission>): HiddenModel<Emission & MarkovParameters>;
export function hmm<Emission>(
  options: HmmOptions<Emission, Distribution>,
): VaryingModel<HiddenState<Emission & MarkovParameters> & { states: number }>;
export function hmm<Emission>(
  options: HmmOptions<Emission, number | Distribution>,
): Model<HiddenState<Emission & MarkovParameters>>;
export function hmm(given: object): Model {
  checkKeys("hmm", given, KEYS);
  const options = given as HmmOptions<unknown, number | Distribution>;
  if ((options.order ?? 1) !== 1 || options.lags !== undefined)
    return onRows(options, {}, (rows) => withMemory(options, rows));
  if (isDistribution(options.states))
    return unknownStates("states", options.states, (states) => hmm({ ...options, states }));
  const states = checkStateCount("states", options.states);
  const { transition = dirichlet(1), initial = "uniform" } = options;
  const model = onRows(options, linearCovariates({ transition, initial }), (rows) => {
    const start = isLinear(initial) ? "uniform" : initial;
    const chain = isLinear(transition)
      ? linearMarkov(states, transition, initialPrior(start, states), rows.layout)
      : (markov(states, transition, start) as Process<ParameterValues>);
    const process = isLinear(initial) ? withLinearStart(chain, "initial", initial, rows.layout) : chain;
    const title = `hidden Markov model with ${states} state${states === 1 ? "" : "s"}`;
    return hiddenModel(title, process as Process<MarkovParameters>, rows, options.kernel);
  });
  return options.initial === "stationary" ? { ...model, priors: { ...model.priors, initial: "stationary" } } : model;
}

/** A chain that looks back further than one step, as a first-order chain on its histories. */
function withMemory(options: HmmOptions<unknown, number | Distribution>, data: Rows): Model {
  const { lags } = options;
  if (lags !== undefined && options.order !== undefined) throw new InputError("hmm takes order or lags, but not both.");
  if (isDistribution(options.states))
    throw new InputError(
      "With order or lags, the number of states must be fixed. Fit each number, and use ergodic compare.",
    );
  const states = checkStateCount("states", options.states);
  if (isLinear(options.transition) || isLinear(options.initial))
    throw new InputError(
      "With order or lags, transition and initial cannot be linear(...). The family's parameters can.",
    );
  const initial = initialPrior(options.initial ?? "uniform", states);
  if (!initial)
    throw new InputError(
      'With order or lags there is no initial: "stationary". Give "uniform", probabilities or a prior.',
    );
  const rows = rowPriors("transition", options.transition ?? dirichlet(1), states, states);
  const build = (title: string, process: Process): Model =>
    hiddenModel(
      `${title} with ${states} state${states === 1 ? "" : "s"}`,
      process as Process<MarkovParameters>,
      data,
      options.kernel,
    );
  if (lags !== undefined) {
    const lagOptions = typeof lags === "number" ? { max: lags } : lags;
    const process = laggedChain(lagOptions, rows, initial, data.length);
    return build(`hidden Markov model of up to ${lagOptions.max} lags`, process);
  }
  const order = checkInteger("order", options.order, 1, 16);
  checkNodeCount(historyCount(states, order), data.length, "Use fewer states, a lower order, or lags.");
  return build(`hidden Markov model of order ${order}`, chainOfOrder(order, rows, initial));
}
