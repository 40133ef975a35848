/** What a model may offer to the estimators beyond `Model`. An estimator that needs one says so when it is missing. */
import { InputError } from "../src/errors.js";
import type { Labels, Model } from "../src/model.js";
import type { Random } from "../src/random.js";
import type { Path } from "../src/trellis/transitions.js";

export interface EvidenceCapabilities<State> {
  /** Throws an InputError that says why if some parameter has no conditional in closed form. */
  gibbsScan?(): GibbsScan<State>;
  /** Throws an InputError that says why unless the model is a mixture whose parameters integrate out. */
  allocations?(): Allocations;
  /** Each exchanges two components of a mixture within a hidden state. It keeps volumes, and undoes itself. */
  componentSwaps?(): ((state: State) => State)[];
  /** As `labels`, for exchangeable states that `hidden.permute` can renumber even if the reported variables cannot follow. */
  readonly symmetry?: Labels;
  /** A possible state from which no search has been made, to look for modes that the chains have missed. */
  dispersedState?(random: Random): State;
  /** Whether a restored state has kept the likelihood of its draw, but perhaps not the prior density. */
  isRounded?(state: State): boolean;
  readonly pointwise?: Pointwise<State>;
  /** The parameters whose priors are so wide that an empty state's draws are clamped to the range of a double. */
  readonly clampedPriors?: readonly string[];
  /** The observations, so that models of different data are never compared. */
  readonly data?: ArrayLike<unknown>;
}

export type Candidate<State = unknown> = Model<State> & EvidenceCapabilities<State>;

/** One scan of a Gibbs sampler whose conditional densities are known with their constants. */
export interface GibbsScan<State> {
  /** Draws any hidden states given `state`, and returns the log density with which a scan leads on to `target`. */
  from(state: State, random: Random): (target: State) => number;
}

/** A mixture as a law on allocations z of the observations to the components, with the parameters integrated out. */
export interface Allocations {
  readonly count: number;
  readonly length: number;
  /** log p(y, z). */
  logJoint(z: Path): number;
  /** log p(z). */
  logPrior(z: Path): number;
  drawPrior(random: Random, out: Path): void;
  /** result[i][k] = P(z_i = k | y, θ), at the θ that EM finds. */
  responsibilities(seed: number): number[][];
}

export interface Pointwise<State> {
  /** Which terms these are, and why leaving one out means something. */
  readonly description: string;
  /** The number, from 0, of the observation that each term belongs to. */
  positions(): ArrayLike<number>;
  /** log p(y_i | the other observations, parameters) for each term. */
  terms(state: State): ArrayLike<number>;
}

export function missingCapability(
  model: Pick<Model, "description">,
  user: string,
  name: string,
  advice: string,
): Error {
  return new InputError(
    `${user} needs a model with "${name}", which this one (${model.description}) does not have. ${advice}`,
  );
}
