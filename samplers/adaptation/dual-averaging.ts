/** A step size that is tuned to an acceptance rate by dual averaging (Hoffman and Gelman 2014, section 3.2). */

export interface StepSize {
  /** The one to try next in warm-up. */
  current: number;
  /** The average of those tried, which serves after warm-up. */
  settled: number;
  updates: number;
  /** The running mean of the shortfall in acceptance. */
  shortfall: number;
  /** The logarithm towards which the trials are shrunk. */
  readonly anchor: number;
}

// γ, t₀ and κ in the paper.
const SHRINKAGE = 0.05;
const DELAY = 10;
const FORGETTING = 0.75;

export function startStepSize(value: number): StepSize {
  return { current: value, settled: value, updates: 0, shortfall: 0, anchor: Math.log(10 * value) };
}

export function adjustStepSize(step: StepSize, acceptance: number, target: number): void {
  step.updates++;
  step.shortfall += (target - acceptance - step.shortfall) / (step.updates + DELAY);
  const logarithm = step.anchor - (step.shortfall * Math.sqrt(step.updates)) / SHRINKAGE;
  step.current = Math.exp(Math.min(300, Math.max(-300, logarithm)));
  step.settled *= (step.current / step.settled) ** (step.updates ** -FORGETTING);
}
