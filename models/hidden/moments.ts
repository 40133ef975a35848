/** Exact posterior moments of functions of a hidden-state model's path, for given parameters. */
import { checkFinite, checkInteger, checkKeys, InputError, isList, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { expectedPathF1 } from "../../src/trellis/expected-f1.js";
import { type ArcScore, latticeOf, type TrellisArc } from "../../src/trellis/lattice.js";
import { PathMoments, pathEntropy } from "../../src/trellis/moments.js";
import { stepwise } from "../../src/trellis/segments/ages.js";
import { asStepGraph } from "../../src/trellis/transitions.js";
import {
  type Estimate,
  type GivenParameters,
  readParameters,
  structureOf,
  type WithStructure,
} from "./at-parameters.js";

/** One observation's part in a sum. States count from 1, and `previous` is undefined where a sequence starts. */
export type StepScore = (state: number, previous: number | undefined, position: number) => number;

export interface MeanAndVariance {
  readonly mean: number;
  readonly variance: number;
}

export interface MixedMoments {
  /** E[F_k | y]. */
  readonly mean: number[];
  /** E[∏ F_k^order_k | y]. */
  readonly raw: number;
  /** E[∏ (F_k - E F_k)^order_k | y]. */
  readonly central: number;
}

/** The law p(z | y, parameters) of the whole path z. */
export interface PathPosterior {
  /** -E[log p(z | y, parameters)], in nats. */
  entropy(): number;
  /** The number of observations in each state. */
  occupancy(): MeanAndVariance[];
  /** The number of times that the state changes within a sequence. */
  switches(): MeanAndVariance;
  /** Moments of the sums F_k of each score over the observations. */
  moments(terms: readonly { readonly score: StepScore; readonly order: number }[]): MixedMoments;
  /** The mean F1 score of a path against these states, counting the observations that are not in `background`. */
  expectedF1(states: ArrayLike<number>, options?: { readonly background?: number }): number;
}

/** Each vertex keeps a table of this many moments at most. */
const MAX_MOMENTS = 1024;

export function pathPosterior(model: WithStructure, given: GivenParameters | Estimate = {}): PathPosterior {
  const structure = structureOf("pathPosterior", model);
  const parameters = readParameters(structure, given);
  structure.possibleForward(parameters);
  const trellis = stepwise(structure.trellis(parameters));
  const lattice = latticeOf(trellis);
  const { states } = structure.process;
  const { stateOf } = asStepGraph(trellis.transitions).graph;
  const stateAt = (node: number): number => 1 + stateOf[node];
  const onArcs =
    (score: StepScore): ArcScore<TrellisArc> =>
    ({ node, previous, step }) =>
      node < 0
        ? 0
        : score(stateAt(node), previous < 0 ? undefined : stateAt(previous), structure.layout.positions[step]);
  const spread = (score: StepScore): MeanAndVariance => {
    const moments = new PathMoments(lattice, [{ score: onArcs(score), order: 2 }]);
    return { mean: moments.mean[0], variance: moments.central([2]) };
  };

  return {
    entropy: () => pathEntropy(lattice),
    occupancy: () => arrayOf(states, (k) => spread((state) => Number(state === k + 1))),
    switches: () => spread((state, previous) => Number(previous !== undefined && state !== previous)),
    moments(terms) {
      const orders = checkTerms(terms);
      const checked = terms.map(({ score, order }) => ({
        score: onArcs((...step) => checkFinite("A score", score(...step))),
        order,
      }));
      const moments = new PathMoments(lattice, checked);
      return { mean: moments.mean, raw: moments.raw(orders), central: moments.central(orders) };
    },
    expectedF1(reference, options = {}) {
      checkKeys("expectedF1", options, ["background"]);
      const { background } = options;
      if (background !== undefined) checkInteger("background", background, 1, states);
      if (!isList(reference) || reference.length !== structure.length)
        throw new InputError(
          `expectedF1 takes a state for each of ${structure.length} observations: ${show(reference)}.`,
        );
      const known = Array.from(reference, (state) => checkInteger("Each reference state", state, 1, states));
      return expectedPathF1(lattice, {
        outputs: onArcs((state) => Number(state !== background)),
        correct: onArcs((state, _, position) => Number(state !== background && state === known[position])),
        reference: known.filter((state) => state !== background).length,
      });
    },
  };
}

function checkTerms(terms: Parameters<PathPosterior["moments"]>[0]): number[] {
  if (!Array.isArray(terms))
    throw new InputError(`moments takes an array of { score, order }, but got ${show(terms)}.`);
  const orders = terms.map((term) => {
    checkKeys("Each term of moments", term, ["score", "order"]);
    if (typeof term.score !== "function") throw new InputError(`score must be a function, but is ${show(term.score)}.`);
    return checkInteger("order", term.order, 1);
  });
  if (orders.reduce((size, order) => size * (order + 1), 1) > MAX_MOMENTS)
    throw new InputError(`The orders ${show(orders)} need more than ${MAX_MOMENTS} mixed moments. Ask for lower ones.`);
  return orders;
}
