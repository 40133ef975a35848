/** The likelihoods of mixtures and hidden Markov models, for traced models. The trellis engine gives their gradients. */

import { layoutOf, type SequenceLabels } from "../models/hidden/layout.js";
import { TrellisRoutine } from "../models/traced/trellis-routine.js";
import { sum } from "../src/autodiff/arrays.js";
import { add, log, where } from "../src/autodiff/elementwise.js";
import { callRoutine, checkShape, describeShape, isTraced, type Tensor, type Traced } from "../src/autodiff/traced.js";
import { simplexGuard } from "../src/distributions/categorical.js";
import { checkKeys, checkSimplex, InputError, isList, show } from "../src/errors.js";
import { arrayOf } from "../src/numerics/arrays.js";
import { checkTrellisSize } from "../src/trellis/forward.js";

/** One for each state: a number, or a vector with an entry for each observation. */
type Probabilities = ArrayLike<Tensor>;

export interface MixtureLikelihoodOptions {
  readonly weight: Probabilities;
  /** For each state, the log density of every observation, as `logDensities` gives it. */
  readonly emission: ArrayLike<ArrayLike<Tensor>>;
}

export interface HmmLikelihoodOptions extends Pick<MixtureLikelihoodOptions, "emission"> {
  /** A row for each state. Where an entry is a vector, its value at t is the probability of the move into step t. */
  readonly transition: ArrayLike<Probabilities>;
  /** Uniform by default. */
  readonly initial?: Probabilities | "uniform";
  /** A label for each observation. Those with the same label form one independent sequence. */
  readonly sequence?: SequenceLabels;
}

/** Σ_t log Σ_k weight[k] exp(emission[k][t]). */
export function mixtureLikelihood(options: MixtureLikelihoodOptions): Traced {
  const owner = "mixtureLikelihood";
  checkKeys(owner, options, ["weight", "emission"]);
  const { emission } = options;
  const [states, length] = checkEmission(owner, emission);
  const weight = checkProbabilities(owner, "weight", options.weight, states, length);
  const routine = new TrellisRoutine("independent", states, layoutOf(length));
  const inputs = weight.some(isList)
    ? [weight.map((p, k) => add(log(p), emission[k])), weight.map(() => 1)]
    : [emission, weight];
  return add(sum(callRoutine(owner, routine, inputs, [])), sum(simplexGuard(`weight in ${owner}`, weight)));
}

/** The log-likelihood of a hidden Markov model, with its states summed out. */
export function hmmLikelihood(options: HmmLikelihoodOptions): Traced {
  const owner = "hmmLikelihood";
  checkKeys(owner, options, ["transition", "emission", "initial", "sequence"]);
  const { emission } = options;
  const [states, length] = checkEmission(owner, emission);
  const { initial: given = "uniform" } = options;
  if (typeof given === "string" && given !== "uniform")
    throw new InputError(
      `In ${owner}, initial takes "uniform" or probabilities, not ${show(given)}. Only hmm has a stationary start.`,
    );
  const first = given === "uniform" ? arrayOf(states, () => 1 / states) : given;
  const initial = checkProbabilities(owner, "initial", first, states);
  const rows = checkPerState(owner, "transition", options.transition, states).map((row) =>
    checkProbabilities(owner, "each row of transition", row as Probabilities, states, length),
  );
  const layout = layoutOf(length, options.sequence);
  const ofInitial = simplexGuard(`initial in ${owner}`, initial);
  const ofRows = (isUsed?: Tensor): Tensor[] =>
    rows.map((row, from) => simplexGuard(`row ${from + 1} of transition in ${owner}`, row, isUsed));
  if (!rows.flat().some(isList)) {
    const total = callRoutine(owner, new TrellisRoutine("dense", states, layout), [emission, initial, rows], []);
    return add(sum(total), sum([ofInitial, ...ofRows()]));
  }

  // With a node for each pair of successive states, transitions that change over time become part of the emissions.
  checkTrellisSize(length, states * states);
  const hasMove = arrayOf(length, (t) => Number(layout.previous(t) >= 0));
  const pairs = rows.flatMap((row) => row.map((p, to) => add(where(hasMove, log(p), 0), emission[to])));
  const starts = arrayOf(states * states, (node) => (node < states ? initial[node] : 0));
  const total = callRoutine(owner, new TrellisRoutine("pairs", states, layout), [pairs, starts], []);
  return add(sum(total), sum([ofInitial, ...ofRows(hasMove)]));
}

function checkEmission(owner: string, emission: Tensor): readonly number[] {
  const shape = checkShape(owner, "emission (a vector of log densities for each state)", emission, 2);
  checkTrellisSize(shape[1], shape[0]);
  return shape;
}

function checkPerState(owner: string, name: string, values: ArrayLike<Tensor>, states: number): Tensor[] {
  if (isList(values) && values.length === states) return Array.from(values);
  throw new InputError(
    `In ${owner}, emission has ${states} states, so ${name} needs ${states} entries, but is ${show(values)}.`,
  );
}

function checkProbabilities(
  owner: string,
  name: string,
  values: Probabilities,
  states: number,
  length?: number,
): Tensor[] {
  const entries = checkPerState(owner, name, values, states);
  for (const entry of entries) {
    const shape = checkShape(owner, `an entry of ${name}`, entry, ...(length === undefined ? [0] : [0, 1]));
    if (shape.length > 0 && shape[0] !== length)
      throw new InputError(
        `In ${owner}, there are ${length} observations, but an entry of ${name} ${describeShape(shape)}.`,
      );
  }
  if (!isTraced(entries) && !entries.some(isList)) checkSimplex(`${name} in ${owner}`, entries);
  return entries;
}
