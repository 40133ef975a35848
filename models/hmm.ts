/** The hidden Markov model. */
import { dirichlet } from "../src/distributions/dirichlet.js";
import { type Distribution, isDistribution } from "../src/distributions/distribution.js";
import { checkKeys } from "../src/errors.js";
import type { Model } from "../src/model.js";
import {
  checkStateCount,
  type HiddenModel,
  type HiddenOptions,
  type HiddenState,
  hiddenModel,
} from "./hidden/hidden-model.js";
import type { SequenceLabels } from "./hidden/layout.js";
import type { RowsOption } from "./parameters/simplex-prior.js";
import { type InitialOption, type MarkovParameters, markov } from "./processes/markov.js";
import { unknownStates } from "./varying/unknown-states.js";
import type { VaryingModel } from "./varying/varying-model.js";

export interface HmmOptions<Emission, Count = number> extends HiddenOptions<Emission, Emission & MarkovParameters> {
  /** A number, or a prior for it. With a prior, `kernel` is the one that runs between the jumps. */
  readonly states: Count;
  /** A label for each observation. Those with the same label form one independent sequence. */
  readonly sequence?: SequenceLabels;
  /** The prior of each row, `dist.dirichlet(1)` by default, or an array with a prior or fixed probabilities for each. */
  readonly transition?: RowsOption;
  /** The probabilities of a sequence's first state. "uniform" by default. */
  readonly initial?: InitialOption;
}

export function hmm<Emission>(options: HmmOptions<Emission>): HiddenModel<Emission & MarkovParameters>;
export function hmm<Emission>(
  options: HmmOptions<Emission, Distribution>,
): VaryingModel<HiddenState<Emission & MarkovParameters> & { states: number }>;
export function hmm<Emission>(
  options: HmmOptions<Emission, number | Distribution>,
): Model<HiddenState<Emission & MarkovParameters>>;
export function hmm<Emission>(options: HmmOptions<Emission, number | Distribution>): Model {
  checkKeys("hmm", options, ["y", "sequence", "states", "family", "transition", "initial", "kernel"]);
  if (isDistribution(options.states))
    return unknownStates("states", options.states, (states) => hmm({ ...options, states }));
  const states = checkStateCount("states", options.states);
  const process = markov(states, options.transition ?? dirichlet(1), options.initial ?? "uniform");
  const model = hiddenModel(`hidden Markov model with ${states} state${states === 1 ? "" : "s"}`, process, options);
  return options.initial === "stationary" ? { ...model, priors: { ...model.priors, initial: "stationary" } } : model;
}
