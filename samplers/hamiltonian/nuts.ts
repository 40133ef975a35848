/** The no-U-turn sampler. */
import { checkInteger, checkKeys } from "../../src/errors.js";
import type { Kernel } from "../../src/kernel.js";
import { HAMILTONIAN_KEYS, type HamiltonianOptions, hamiltonianKernel, type Integrator } from "./kernel.js";
import { Trajectory } from "./trajectory.js";

export interface NutsOptions extends HamiltonianOptions {
  /** A trajectory doubles at most this often. 10 by default. */
  readonly maxDepth?: number;
}

/** Long trajectories are wasted until warm-up has a first metric, for which short ones are enough. */
const ROUGH_DEPTH = 6;

const COLUMNS = {
  treedepth__: "max",
  n_leapfrog__: "sum",
  divergent__: "max",
  energy__: "last",
  // Not one of Stan's: 1 if `maxDepth` cut the trajectory short.
  saturated__: "max",
} as const;

/**
 * Doubles a trajectory until it turns back on itself (Hoffman and Gelman 2014), and draws a point of it in proportion
 * to its density (Betancourt 2017).
 */
export function nuts<State>(options: NutsOptions = {}): Kernel<State> {
  checkKeys("nuts", options, [...HAMILTONIAN_KEYS, "maxDepth"]);
  const maxDepth = checkInteger('"maxDepth" in nuts', options.maxDepth ?? 10, 1, 30);
  let trajectory = new Trajectory(0);

  const move: Integrator["move"] = (particle, dynamics, { random, note }, isRough) => {
    if (trajectory.size !== particle.position.length) trajectory = new Trajectory(particle.position.length);
    trajectory.explore(particle, dynamics, random, isRough ? Math.min(maxDepth, ROUGH_DEPTH) : maxDepth);
    if (note) {
      note("treedepth__", trajectory.depth);
      note("n_leapfrog__", trajectory.steps);
      note("divergent__", Number(trajectory.ending === "diverged"));
      note("energy__", trajectory.energy);
      note("saturated__", Number(trajectory.ending === "saturated"));
    }
    return trajectory.acceptance / trajectory.steps;
  };
  const settings = ["maxDepth" in options && `max depth ${maxDepth}`];
  return hamiltonianKernel({ name: "nuts", settings, columns: COLUMNS, move }, options);
}
