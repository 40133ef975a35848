/** The one interface that every sampler implements, whether it is built in or the user's own. */
import { InputError, show } from "./errors.js";
import type { Model } from "./model.js";
import type { Random } from "./random.js";

/**
 * A move that leaves the posterior invariant. A kernel holds nothing that changes, so one object serves any number
 * of chains: what it learns goes in its `Tuning`, which belongs to one chain and is plain data, like the state.
 */
export interface Kernel<State = unknown, Tuning = unknown> {
  /** How a run prints the kernel, such as `slice(mu, tau)`. */
  readonly description: string;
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
}

export function checkKernel<State>(owner: string, kernel: Kernel<State>): Kernel<State> {
  if (typeof kernel?.step === "function" && typeof kernel.description === "string") return kernel;
  throw new InputError(`${owner} must be a kernel, an object with a description and a step, but is ${show(kernel)}.`);
}
