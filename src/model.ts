/**
 * What a model gives to the samplers, and the kernel that every sampler implements. Each refers to the other, so they
 * share a file. Everything beyond a model's first few members is an optional capability.
 */
import { InputError, isDomainError } from "./errors.js";
import type { Move } from "./move.js";
import { type Circular, isWithinTurn } from "./numerics/circle.js";
import type { Differentiable } from "./numerics/lbfgs.js";
import type { Random } from "./random.js";
import type { Trellis } from "./trellis/trellis.js";

/** `State` is plain data: it survives `structuredClone`, so that it can be copied, sent to a thread and saved. */
export interface Model<State = unknown> {
  /** One line that says what the model is. */
  readonly description: string;
  /** The prior of each parameter, as text. */
  readonly priors: Readonly<Record<string, string>>;
  /** The names of the reported variables, such as `mean[1]`. */
  readonly variables: readonly string[];
  /** The kernel that runs unless the caller gives another. */
  readonly kernel: Kernel<State>;
  /** What the user should know about how the model was set up. */
  readonly notes?: readonly string[];
  /** The parameters, if any, whose prior density does not integrate to 1. Such a model has no evidence. */
  readonly improper?: readonly string[];
  /** The variables, if any, that are angles. `report` gives them from −π to π. */
  readonly circular?: readonly string[];

  /** A starting point with a finite log posterior. Different streams should give dispersed points. */
  initialState(random: Random): State;
  logPrior(state: State): number;
  /** With every constant in it, and any hidden states summed out. */
  logLikelihood(state: State): number;
  /** The value of each of `variables`. */
  report(state: State): number[];

  /** The named parameters, or all of them, as one vector for general-purpose kernels. */
  coordinates?(names?: readonly string[], options?: CoordinateOptions): Coordinates<State>;
  /**
   * The log posterior, Jacobian included, as a function of the position in `coordinates(over)`, with all else as in
   * `state`. The function is good until the next call. Whoever replaces `logLikelihood` must replace this too.
   */
  gradient?(state: State, options?: GradientOptions): Differentiable;
  /** An exact draw of the parameters from their prior. Any hidden states are left for `hidden.redraw`. */
  drawPrior?(random: Random): State;
  /** The same model, with its priors and its kernel, on new data drawn from these parameters. */
  simulate?(state: State, random: Random): Model<State>;
  /** Undoes `report`, as far as the likelihood needs: it turns a stored draw back into a state. */
  restore?(values: ArrayLike<number>): State;
  /** Redraws the named parameters, or all, from their conditionals given the rest and the hidden states. */
  conditionals?(names?: readonly string[]): { draw(state: State, context: UpdateContext): State };
  readonly hidden?: HiddenStates<State>;
  readonly labels?: Labels;
  readonly varying?: VaryingCount;
  readonly tempering?: Tempering<State>;
  /** Set on the hotter rungs of a ladder. A kernel that cannot follow a changed target must refuse such a model. */
  readonly isTempered?: boolean;
}

/**
 * A move that leaves the posterior invariant. A kernel holds nothing that changes, so one object serves any number
 * of chains: what it learns goes in its `Tuning`, which belongs to one chain and is plain data, like the state.
 */
export interface Kernel<State = unknown, Tuning = unknown> {
  /** How a run prints the kernel, such as `slice(mu, tau)`. */
  readonly description: string;
  /** The columns that it adds to each draw, and fills through `context.note`. */
  readonly columns?: SamplerColumns;
  /** True if it never redraws the hidden states, so that a run with no other kernel must be refused. */
  readonly keepsHiddenStates?: boolean;
  /** Checks that the kernel suits the model, and returns a chain's first tuning. */
  start?(model: Model<State>, state: State): Tuning;
  /** Returns the next state: a new object, or `state` itself, changed or not. It may change `tuning` in warm-up. */
  step(state: State, context: StepContext<State>, tuning: Tuning): State;
}

export interface StepContext<State = unknown> {
  /** The target. */
  readonly model: Model<State>;
  /** The only source of randomness that a kernel may use. */
  readonly random: Random;
  /** How far warm-up has come, with `iteration` from 0. Undefined after it, when tuning must stay as it is. */
  readonly warmup: { readonly iteration: number; readonly length: number } | undefined;
  /** Counts a proposal towards the acceptance rate that the run reports for `move`. */
  record(move: string, accepted: boolean): void;
  /** Gives a value to one of the kernel's `columns`. Undefined where the draw is not kept. */
  readonly note?: (column: string, value: number) => void;
}

/**
 * Names that end in two underscores, each with what a draw keeps of the values noted during its iteration: the last,
 * their sum or the largest. A column that was given none holds NaN.
 */
export type SamplerColumns = Readonly<Record<string, "last" | "sum" | "max">>;

/** What a model can offer to parallel tempering: easier versions of itself, with the same states. */
export interface Tempering<State> {
  /** The model whose likelihood is flattened by `power`, from 0 to 1, with Gibbs updates that follow suit. */
  likelihood(power: number): Rung<State>;
  /** Absent if the hidden states have no Dirichlet prior. */
  readonly prior?: {
    /** The least concentration that is not a structural zero. */
    readonly sparsest: number;
    /** The model in which each smaller concentration is raised to `floor`. */
    raisedTo(floor: number): Rung<State>;
  };
}

/** One target of a ladder, and how it takes in a state from another. */
export interface Rung<State> {
  readonly model: Model<State>;
  /**
   * The log density by which swaps are judged. It may leave out what all rungs have in common, and what `propose`
   * or `settle` draws again is divided out of it.
   */
  logWeight(state: State): number;
  /** Draws part of a state again, before its swap is judged. It leaves `state` as it is. */
  propose?(state: State, random: Random): State;
  /** Draws part of a state again from its conditional, after its swap was accepted. */
  settle?(state: State, random: Random): State;
}

/**
 * An unknown whole number that decides which parameters there are, such as a number of hidden states. A parameter
 * that a draw does not have is reported as NaN. A state is that of `at(count)`, with the count under `variable`.
 */
export interface VaryingCount {
  /** The reported variable that holds the count, such as "components". */
  readonly variable: string;
  readonly least: number;
  readonly most: number;
  /** The ordinary model with this many states, always the same object. Its variables are a subset, by name. */
  at(count: number): Model;
  /** The log prior probability of a count, which the whole model's `logPrior` includes. */
  logPrior(count: number): number;
  /** The jumps between counts. */
  readonly moves: readonly Move[];
}

export interface UpdateContext extends Pick<StepContext, "random" | "record"> {
  /** From 0 to below 1. An update that can gives its new value this much negative correlation with the old. */
  readonly overrelaxation?: number;
}

export interface CoordinateOptions {
  /** Measure each location-scale parameter from its prior's location, in units of its prior's scale. */
  readonly standardised?: boolean;
}

export interface GradientOptions {
  /** The parameters that vary. By default, all of them. */
  readonly over?: readonly string[];
  /** What the log-likelihood is multiplied by, for tempering. 1 by default. */
  readonly power?: number;
  /** False leaves the Jacobian out, so that the maximum is the mode on the parameters' own scale. */
  readonly jacobian?: boolean;
}

/** A block of parameters as a vector. Real coordinates are unconstrained; integer ones keep their values. */
export interface Coordinates<State> {
  readonly names: readonly string[];
  /** Whether each coordinate is a whole number. */
  readonly isInteger: readonly boolean[];
  /** Present if any coordinate is an angle: `read` gives it from −π to π, and `write` takes any number of turns. */
  readonly isCircular?: readonly boolean[];
  read(state: State): number[];
  /** A new state with the block at `position` and all else as in `state`, and log |d parameters / d position|. */
  write(position: readonly number[], state: State): { state: State; logJacobian: number };
  /** The least and greatest value that an integer coordinate can take in `state`. */
  bounds?(state: State, coordinate: number): readonly [number, number];
}

/** The discrete states that `logLikelihood` sums out. */
export interface HiddenStates<State> {
  /** The number of states, K. */
  readonly count: number;
  /** The number of observations, T. */
  readonly length: number;
  /**
   * Draws them from p(hidden | parameters, y). A kernel that moves the parameters under the summed-out likelihood
   * must call this afterwards, or the next Gibbs update would condition on states that belong to other parameters.
   */
  redraw(state: State, random: Random): State;
  /** Writes P(z_t = k | parameters, y) to out[t × K + k]. */
  probabilities(state: State, out: Float64Array): void;
  /** The same given only the observations of its sequence up to t. */
  filtered?(state: State, out: Float64Array): void;
  /** What lets `logLikelihood`, `filter`, `smooth` and `viterbi` take a model that has no parts of its own. */
  readonly atParameters?: {
    /** Checks a user's values, given under the names of the parameters, and returns a state that has them. */
    read(parameters: Readonly<Record<string, unknown>>): State;
    /** The path z that maximises p(z | y, parameters), in the form of `path`, and log p(z, y | parameters). */
    bestPath(state: State): { readonly path: ArrayLike<number>; readonly logProbability: number };
  };
  /** The hidden state of each observation, from 0, as `redraw` last left it. */
  path(state: State): ArrayLike<number>;
  /** The same state with old hidden state permutation[k] renamed k. */
  permute(state: State, permutation: ArrayLike<number>): State;
  /** The hidden states of at most `length` observations, in evenly spread runs, given those observations alone. */
  excerpt(length: number): HiddenStates<State>;
  /** The observations, as the user gave them, in the order of `path`. */
  observations?(): unknown[];
  /** The chain and the densities at these parameters, for a kernel that moves the state's `path` itself. */
  trellis?(state: State): Trellis;
  /** A mixture simulates `count` observations from `sources` in turn, to be evaluated in any state. */
  predictive?(sources: readonly State[], count: number, random: Random): { logDensities(state: State): Float64Array };
}

/** How the reported variables depend on the numbering of the hidden states. States count from 0 here. */
export interface Labels {
  /** Sets of states that the prior treats alike, so that renumbering within a set leaves the posterior unchanged. */
  readonly exchangeable: readonly (readonly number[])[];
  /** If the states are the leaves of a tree, its branching at each level. Siblings move only with their subtrees. */
  readonly tree?: readonly number[];
  /** For each state, the indices in `variables` of its own parameters. The first one orders the states. */
  readonly parameters: readonly (readonly number[])[];
  /** With old state permutation[k] renamed k, new variable v takes the value of old variable result[v]. */
  permuteVariables(permutation: ArrayLike<number>): number[];
}

/** The unnormalised log posterior; -Infinity wherever a proposal has to be rejected. */
export function logPosterior<State>(model: Model<State>, state: State): number {
  try {
    const logPrior = model.logPrior(state);
    const total = logPrior > -Infinity ? logPrior + model.logLikelihood(state) : -Infinity;
    return Number.isNaN(total) ? -Infinity : total;
  } catch (error) {
    if (isDomainError(error)) return -Infinity;
    throw error;
  }
}

/** Which of a model's `variables` are angles. */
export function circularVariables({ variables, circular }: Pick<Model, "variables" | "circular">): Circular {
  if (!circular?.length) return undefined;
  const angles = new Set(circular);
  return variables.map((name) => angles.has(name));
}

/** Whether a proposal has left every angle from −π to π. */
export function hasAnglesInRange<State>(model: Model<State>, state: State): boolean {
  return !model.circular || isWithinTurn(model.report(state), circularVariables(model));
}

/** The fixed-count model that a state belongs to, which is `model` itself unless its count varies. */
export function modelAt<State>(model: Model<State>, state: State): Model<State> {
  const { varying } = model;
  return varying ? (varying.at((state as Record<string, number>)[varying.variable]) as Model<State>) : model;
}

type Capability = "coordinates" | "gradient" | "restore" | "conditionals" | "hidden" | "labels" | "varying";

const ADVICE: Partial<Record<Capability, string>> = {
  hidden: " Mixtures, HMMs and their kin have hidden states, and so do traced likelihoods that sum them out.",
  varying: " That is one whose states or components are given as a distribution, or a modelChoice.",
};

/** Asserts that the model has a capability, and says by name which one `user` is missing. */
export function requireCapability<State, Name extends Capability>(
  model: Model<State>,
  name: Name,
  user: string,
): asserts model is Model<State> & Required<Pick<Model<State>, Name>> {
  if (model[name]) return;
  const advice = model.varying ? ` Give ${model.varying.variable} one fixed value for that.` : (ADVICE[name] ?? "");
  throw new InputError(
    `${user} needs a model with "${name}", which this one (${model.description}) does not have.${advice}`,
  );
}

export function isModel(value: unknown): value is Model {
  const candidate = value as Partial<Model> | undefined;
  return typeof candidate?.logLikelihood === "function" && typeof candidate.initialState === "function";
}
