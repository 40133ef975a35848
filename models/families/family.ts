/** The interface of an emission family. A family that implements it works in every hidden-state model. */

import { InputError, show } from "../../src/errors.js";
import type { Random } from "../../src/random.js";
import type { Emissions } from "../../src/trellis/emissions.js";
import type { Path } from "../../src/trellis/transitions.js";
import type { Covariates, OwnCovariates, Replaceable } from "../parameters/covariates.js";
import type { Part } from "../parameters/part.js";

/** A number, a symbol or a vector. null, undefined and NaN are missing. */
export type Observation = number | string | boolean | null | undefined | ArrayLike<number | null>;
export type Observations = ArrayLike<Observation>;

/** The position in y of the observation before this one in its sequence, or -1 if it is the first. */
export type Previous = (position: number) => number;

/** The observation that came `lag` steps earlier in the sequence; undefined before its start. */
export type Earlier = (lag: number) => Observation;

export type { Covariates };

export interface Family<Parameters = unknown, Statistics = unknown> {
  readonly name: string;
  /** The covariates that it was given, if any, and the option that holds them. */
  readonly covariates?: OwnCovariates;
  /** Checks the priors, and scales those that were left out to `y`. */
  bind(y: Observations, states: number): Components<Parameters, Statistics>;
}

/** The emission distributions of all the states of one model, with their priors. */
export interface Components<Parameters = unknown, Statistics = unknown> extends Part<Parameters, Statistics> {
  readonly notes: readonly string[];
  /** Checks and prepares y[positions[0]], y[positions[1]], ... as steps 0, 1, ... By default y is one sequence. */
  observe(y: Observations, positions: Int32Array, previous?: Previous): Observed<Parameters, Statistics>;
  /** The M step of EM. Fixed values, and those of a state with no weight, stay as they are. */
  maximise(parameters: Parameters, statistics: Statistics, varianceFloor?: number): Maximum<Parameters>;
  /** Draws the observation at `position` of y from a state. */
  simulate(parameters: Parameters, state: number, position: number, random: Random, earlier?: Earlier): Observation;

  /** How many earlier observations a density depends on. None if absent. */
  readonly lags?: number;
  /** The values that an observation can take, if they are symbols. */
  readonly alphabet?: readonly Observation[];
  /** Whether each value has a mass of its own, as counts do. An alphabet implies that. */
  readonly isDiscrete?: boolean;
  /** Whether it is continuous but for a mass at 0, which is what its density gives there. */
  readonly hasMassAtZero?: boolean;
  /** Whether it adds zeros to another family, of counts or not. Predictions then give their share. */
  readonly isZeroInflated?: boolean;
  /** Whether the observations are angles. */
  readonly isCircular?: boolean;
  /** Set if a density depends on covariates. */
  readonly covariates?: Replaceable<Components<Parameters, Statistics>>;
  /** Draws the missing coordinates of the vector at `position` of y given the others, and returns the whole. */
  complete?(parameters: Parameters, state: number, partial: Observation, random: Random, position: number): Observation;
  /** The fields, by name, that are a state's mean and spread on the whole line. A split of a state then keeps both. */
  readonly moments?: { readonly mean: string; readonly sd?: string; readonly covariance?: string };
  /** KL(a, b) + KL(b, a) for the distributions of two states. */
  divergence?(parameters: Parameters, a: number, b: number): number;
}

export interface Maximum<Parameters> {
  readonly parameters: Parameters;
  /** A variance was held up by its floor, so the likelihood may be a spike and no true maximum. */
  readonly isDegenerate?: boolean;
}

export interface Observed<Parameters = unknown, Statistics = unknown> {
  isMissing(step: number): boolean;
  emissions(parameters: Parameters): Emissions;
  /** The sufficient statistics of the observations that a path gives to each state. */
  tally(parameters: Parameters, path: Path, random: Random): Statistics;
  /** The same, when step t counts towards state k with the weight at t × K + k. */
  weightedTally(parameters: Parameters, weights: Float64Array): Statistics;
  /** Whether Gibbs updates from `weightedTally` are exact for densities raised to the weights. Tempering needs it. */
  readonly hasExactWeights?: boolean;
  /** Series, NaN where missing, in which the steps of one state may lie close together. Starting values cluster them. */
  features(random: Random): Float64Array[];
  /** Parameters that roughly suit these weights, for a family whose M step depends on where it starts. */
  roughFit?(parameters: Parameters, weights: Float64Array, random: Random): Parameters;
}

export function roughFit<Parameters>(
  components: Pick<Components<Parameters>, "maximise">,
  observed: Observed<Parameters>,
  base: Parameters,
  weights: Float64Array,
  random: Random,
): Parameters {
  return (
    observed.roughFit?.(base, weights, random) ??
    components.maximise(base, observed.weightedTally(base, weights)).parameters
  );
}

export function checkFamily<Given extends Family>(family: Given): Given {
  if (typeof family?.bind === "function" && typeof family !== "function") return family;
  throw new InputError(`family takes a family, such as family.normal() with its brackets, but got ${show(family)}.`);
}
