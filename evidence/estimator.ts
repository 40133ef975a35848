/** The one result of every estimator of the evidence, and the shape that they share. */
import type { Random } from "../src/random.js";
import type { Candidate } from "./capabilities.js";
import type { Posterior } from "./support/posterior.js";

export interface Estimate {
  /** log p(y) = log ∫ p(y | θ) p(θ) dθ. */
  readonly logEvidence: number;
  /** Of `logEvidence`. Twice this either side is a 95% interval, unless there is a warning. */
  readonly standardError: number;
  /** Why the estimate, or its error, should not be trusted. */
  readonly warnings: readonly string[];
}

export interface Evidence extends Estimate {
  readonly method: string;
  /** True if there is no warning. */
  readonly converged: boolean;
  /** What the number rests on, such as priors that were scaled to the data. */
  readonly notes: readonly string[];
}

/** How much work an estimator does. Each has defaults of its own. */
export interface Budget {
  /** The estimator's own draws: proposals, particles, live points, or draws at each rung. */
  readonly draws?: number;
  /** The steps in the power of the likelihood, from 0 to 1. */
  readonly rungs?: number;
  /** The sweeps in each move of a particle. A sweep makes one Metropolis step for each free parameter. */
  readonly sweeps?: number;
}

export interface Problem<State> {
  readonly model: Candidate<State>;
  readonly random: Random;
  /** Made on first use, since several estimators need no posterior draws. */
  posterior(): Posterior<State>;
}

export interface Estimator {
  /** The parts of the budget that it heeds. */
  readonly budget: readonly (keyof Budget)[];
  estimate<State>(problem: Problem<State>, budget: Budget): Estimate;
}
