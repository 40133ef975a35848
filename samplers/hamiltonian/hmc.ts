/** Hamiltonian Monte Carlo with a fixed number of steps. */
import { checkInteger, checkKeys } from "../../src/errors.js";
import type { Kernel, StepContext } from "../../src/kernel.js";
import { accept } from "../metropolis/accept.js";
import { DIVERGENCE, type Dynamics, leapfrog, Particle } from "./dynamics.js";
import { HAMILTONIAN_KEYS, type HamiltonianOptions, hamiltonianKernel, type Integrator } from "./kernel.js";

export interface HmcOptions extends HamiltonianOptions {
  /** The number of leapfrog steps in each iteration. 10 by default. */
  readonly steps?: number;
}

/** Each iteration varies the step size by up to this share, so that no trajectory keeps coming back to its start. */
const JITTER = 0.3;

/** Follows the dynamics for `steps` steps, and accepts or rejects the end (Duane and others 1987; Neal 2011). */
export function hmc<State>(options: HmcOptions = {}): Kernel<State> {
  checkKeys("hmc", options, [...HAMILTONIAN_KEYS, "steps"]);
  const steps = checkInteger('"steps" in hmc', options.steps ?? 10, 1);
  const follow = endOfTrajectory();
  const move: Integrator["move"] = (particle, dynamics, context) => follow(particle, dynamics, context, steps);
  const columns = { n_leapfrog__: "sum", divergent__: "max", energy__: "last" } as const;
  return hamiltonianKernel({ name: "hmc", settings: [`${steps} steps`], columns, move }, options);
}

/** Makes the move of `hmc` for any number of steps, which returns its acceptance statistic. */
export function endOfTrajectory(): <State>(
  particle: Particle,
  dynamics: Dynamics,
  context: StepContext<State>,
  steps: number,
) => number {
  let end = new Particle(0);
  return (particle, dynamics, context, steps) => {
    if (end.position.length !== particle.position.length) end = new Particle(particle.position.length);
    end.copy(particle);
    const length = dynamics.stepSize * (1 + JITTER * (2 * context.random.uniform() - 1));
    const energy = particle.energy();
    let [taken, error] = [0, 0];
    for (; taken < steps && error < Infinity; taken++) {
      leapfrog(end, dynamics, length);
      error = end.energy() - energy;
    }
    if (accept("hmc", -error, context)) particle.copy(end);
    context.note?.("n_leapfrog__", taken);
    context.note?.("divergent__", error <= DIVERGENCE ? 0 : 1);
    context.note?.("energy__", particle.energy());
    return Math.min(1, Math.exp(-error)) || 0;
  };
}
