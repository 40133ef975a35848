/** What NUTS and plain HMC share: the options, the tuning, and the way from a state to a particle and back. */
import { checkPositive, InputError, show } from "../../src/errors.js";
import type { Kernel, SamplerColumns, StepContext } from "../../src/kernel.js";
import { logPosterior, type Model } from "../../src/model.js";
import { type Circular, periodic } from "../../src/numerics/circle.js";
import type { Differentiable } from "../../src/numerics/lbfgs.js";
import { createRandom } from "../../src/random.js";
import { adjustStepSize, type StepSize, startStepSize } from "../adaptation/dual-averaging.js";
import { halfTurns, learnMetric, type Metric, startMetric } from "../adaptation/metric.js";
import { Block, type BlockOptions, settle } from "../block.js";
import { boundStepSize, type Dynamics, findStepSize, Particle } from "./dynamics.js";

export interface HamiltonianOptions extends BlockOptions {
  /** What warm-up learns of the posterior's shape. By default "dense" for up to 40 coordinates, then "diagonal". */
  readonly metric?: "diagonal" | "dense" | "unit";
  /** The acceptance rate that warm-up aims for, Stan's adapt_delta. 0.8 by default. */
  readonly targetAcceptance?: number;
  /** A fixed step size, in the units of the metric. By default warm-up tunes it. */
  readonly stepSize?: number;
}

export const HAMILTONIAN_KEYS = ["over", "metric", "targetAcceptance", "stepSize"];

export interface Integrator {
  readonly name: string;
  /** Its own options, as the description shows them. */
  readonly settings: readonly (string | false)[];
  readonly columns: SamplerColumns;
  /**
   * Moves the particle's position, notes the columns, and returns the acceptance statistic. While `isRough`, warm-up
   * has yet to learn a first metric.
   */
  move<State>(particle: Particle, dynamics: Dynamics, context: StepContext<State>, isRough: boolean): number;
}

interface Tuning {
  readonly metric: Metric;
  step: StepSize;
}

const LARGEST_DENSE = 40;

export function hamiltonianKernel<State>(integrator: Integrator, options: HamiltonianOptions): Kernel<State> {
  const { name } = integrator;
  const { metric: shape, targetAcceptance = 0.8, stepSize: fixedStep } = checkOptions(name, options);
  const block = new Block(name, options.over, [
    shape && `${shape} metric`,
    "targetAcceptance" in options && `target acceptance ${targetAcceptance}`,
    fixedStep !== undefined && `step size ${fixedStep}`,
    ...integrator.settings,
  ]);
  const over = { over: block.names };
  // Scratch space: nothing in it outlives a step.
  let particle = new Particle(0);

  function place(model: Model<State>, state: State, position: readonly number[], isCircular: Circular): Differentiable {
    if (!model.gradient)
      throw new InputError(
        `${name} needs a model with "gradient", which this one (${model.description}) does not have. In model(...), ` +
          "give a traced likelihood in place of logLikelihood, or a gradient beside it.",
      );
    const density = periodic(model.gradient(state, over), isCircular);
    if (particle.position.length !== position.length) particle = new Particle(position.length);
    for (let index = 0; index < position.length; index++) particle.position[index] = position[index];
    particle.logDensity = density(particle.position, particle.gradient);
    return density;
  }

  return {
    description: block.description,
    columns: { accept_stat__: "last", stepsize__: "last", ...integrator.columns },
    start(model, state): Tuning {
      const coordinates = block.coordinates(model);
      const whole = coordinates.names.find((_, index) => coordinates.isInteger[index]);
      if (whole !== undefined)
        throw new InputError(`${name} cannot move the whole number ${whole}. Name the real parameters in "over".`);
      const position = coordinates.read(state);
      const density = place(model, state, position, coordinates.isCircular);
      checkAgreement(
        name,
        particle.logDensity,
        logPosterior(model, state) + coordinates.write(position, state).logJacobian,
      );
      const metric = startMetric(position.length, shape ? shape === "dense" : position.length <= LARGEST_DENSE);
      const first =
        fixedStep ?? findStepSize(particle, dynamicsOf(density, metric, 1, coordinates.isCircular), createRandom(0));
      return { metric, step: startStepSize(first) };
    },
    step(state, context, tuning: Tuning): State {
      const { model, warmup } = context;
      const { metric } = tuning;
      const coordinates = block.coordinates(model);
      const { isCircular } = coordinates;
      const density = place(model, state, coordinates.read(state), isCircular);
      if (particle.logDensity === -Infinity) {
        // Another kernel has left the chain where the gradient is not finite, and only another can take it away.
        context.note?.("divergent__", 1);
        return state;
      }
      const isLearning = warmup !== undefined && shape !== "unit";
      const hasLearnt = isLearning && learnMetric(metric, particle.position, particle.gradient, warmup, isCircular);
      if (hasLearnt && fixedStep === undefined) {
        const dynamics = dynamicsOf(density, metric, tuning.step.settled, isCircular);
        tuning.step = startStepSize(findStepSize(particle, dynamics, context.random));
      }
      const dynamics = dynamicsOf(density, metric, warmup ? tuning.step.current : tuning.step.settled, isCircular);
      if (fixedStep === undefined) dynamics.stepSize = boundStepSize(dynamics.stepSize, dynamics.halfTurns);
      particle.refresh(context.random);
      const acceptance = integrator.move(particle, dynamics, context, isLearning && metric.estimates === 0);
      if (warmup && fixedStep === undefined) adjustStepSize(tuning.step, acceptance, targetAcceptance);
      context.note?.("accept_stat__", acceptance);
      context.note?.("stepsize__", dynamics.stepSize);
      const position: number[] = [];
      for (let index = 0; index < particle.position.length; index++) position.push(particle.position[index]);
      return settle(state, coordinates.write(position, state).state, context);
    },
  };
}

function dynamicsOf(density: Differentiable, metric: Metric, stepSize: number, isCircular: Circular): Dynamics {
  return { density, factor: metric.factor, stepSize, halfTurns: isCircular && halfTurns(metric, isCircular) };
}

function checkOptions(name: string, options: HamiltonianOptions): HamiltonianOptions {
  const { metric, targetAcceptance: target, stepSize } = options;
  if (metric !== undefined && !["diagonal", "dense", "unit"].includes(metric))
    throw new InputError(`"metric" in ${name} must be "diagonal", "dense" or "unit", but is ${show(metric)}.`);
  if (target !== undefined && !(typeof target === "number" && target > 0 && target < 1))
    throw new InputError(`"targetAcceptance" in ${name} must lie between 0 and 1, but is ${show(target)}.`);
  if (stepSize !== undefined) checkPositive(`"stepSize" in ${name}`, stepSize);
  if (stepSize !== undefined && target !== undefined)
    throw new InputError(`${name} takes a fixed "stepSize" or a "targetAcceptance" to tune it to, but not both.`);
  return options;
}

/** Catches a model that was copied with another likelihood but the old gradient. */
function checkAgreement(name: string, found: number, expected: number): void {
  if (Math.abs(found - expected) <= 1e-6 * Math.max(1, Math.abs(expected))) return;
  throw new InputError(
    `${name} was given a gradient that belongs to another density: its value is ${found}, but the model's log ` +
      `posterior, with the Jacobian, is ${expected}.`,
  );
}
