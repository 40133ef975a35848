/** The rungs of a hidden-state model. Each is again such a model, so that every kernel for one serves them all. */
import { InputError } from "../../src/errors.js";
import type { Model, Rung, Tempering } from "../../src/model.js";
import { countPath, type TransitionCounts } from "../../src/trellis/counts.js";
import { type ParameterValues, priorsOf } from "../parameters/field.js";
import type { Process, Sparsity } from "../processes/process.js";
import { powered } from "./powered.js";
import type { Paths, Structure } from "./structure.js";

type State = ParameterValues & Paths;
type ModelOf = (structure: Structure) => Model<State>;

const SPARSE_BELOW = 0.1;

/** Whether a concentration is so small that Gibbs sampling alone would seldom fill or empty a state. */
export function isSparse({ states, sparsity }: Process<ParameterValues>): boolean {
  return states > 1 && (sparsity?.sparsest ?? Infinity) < SPARSE_BELOW;
}

export function sparseStartNotes(process: Process<ParameterValues>): string[] {
  const initial = process.fields.find(({ name }) => name === "initial");
  if (!isSparse(process) || !initial || priorsOf(initial)[0].text !== "uniform") return [];
  return [
    "Under a uniform start a spare state can take a sequence's first observation at no cost, which raises " +
      '"occupied". To count states, give initial: "stationary".',
  ];
}

export function temperingOf(structure: Structure, modelOf: ModelOf): Tempering<State> {
  const { sparsity } = structure.process;
  return {
    likelihood: (power) => poweredRung(structure, power, modelOf),
    prior:
      sparsity && sparsity.sparsest < Infinity
        ? { sparsest: sparsity.sparsest, raisedTo: (floor) => priorRung(structure, sparsity.raisedTo(floor), modelOf) }
        : undefined,
  };
}

/**
 * Swaps are judged with the probabilities integrated out, and draw them afresh. Van Havre et al. (2016) swap them
 * as they are, but the logarithm of an unused probability is of the order of -1 / concentration, which forbids most swaps.
 */
function priorRung(base: Structure, process: Process<ParameterValues>, modelOf: ModelOf): Rung<State> {
  const sparsity = process.sparsity as Sparsity<ParameterValues>;
  const countsOf = (state: State): TransitionCounts =>
    countPath(process.transitions(state), state.nodes ?? state.path, base.layout.ends);
  return {
    model: { ...modelOf(base.under(process)), isTempered: true },
    logWeight: (state) => sparsity.logWeight(state, countsOf(state)),
    propose: (state, random) => ({ ...state, ...sparsity.propose(countsOf(state), random) }) as State,
  };
}

/**
 * The power falls on each observation's density given its state, p(z) Π f(y_t | z_t)^power, and not on the sum over
 * the paths. That sum to a power has no conditionals, whereas here an observation simply counts as a fraction of one.
 */
function poweredRung(base: Structure, power: number, modelOf: ModelOf): Rung<State> {
  const structure =
    power === 1 ? base : base.under(base.process, (observed) => powered(observed, power, base.process.states));
  const model = { ...modelOf(structure), isTempered: true };
  const refuseConditionals = (): never => {
    throw new InputError(
      `The Gibbs updates of this model (${model.description}) fill in unobserved values, so they cannot follow a ` +
        "tempered likelihood. Temper a general kernel, as in temper(slice()).",
    );
  };
  return {
    model: base.observed.hasExactWeights ? model : { ...model, conditionals: refuseConditionals },
    logWeight: (state) => structure.forward(state).logLikelihood,
    settle: (state, random) => ({ ...state, ...structure.drawPaths(state, random, state) }) as State,
  };
}
