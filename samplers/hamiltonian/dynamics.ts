/** Hamiltonian dynamics by the leapfrog method. Momenta are whitened by the metric, and so are standard normal. */
import type { Differentiable } from "../../src/numerics/lbfgs.js";
import type { Random } from "../../src/random.js";

/** An error in the energy beyond this is a divergence. */
export const DIVERGENCE = 1000;

/** A point of phase space, which moves in place. */
export class Particle {
  readonly position: Float64Array;
  readonly momentum: Float64Array;
  readonly gradient: Float64Array;
  logDensity = 0;

  constructor(size: number) {
    this.position = new Float64Array(size);
    this.momentum = new Float64Array(size);
    this.gradient = new Float64Array(size);
  }

  copy(other: Particle): void {
    const { position, momentum, gradient } = this;
    for (let index = 0; index < position.length; index++) {
      position[index] = other.position[index];
      momentum[index] = other.momentum[index];
      gradient[index] = other.gradient[index];
    }
    this.logDensity = other.logDensity;
  }

  refresh(random: Random): void {
    for (let index = 0; index < this.momentum.length; index++) this.momentum[index] = random.normal();
  }

  /** Infinity wherever the density or its gradient is not finite. */
  energy(): number {
    const { momentum } = this;
    let squares = 0;
    for (let index = 0; index < momentum.length; index++) squares += momentum[index] * momentum[index];
    const energy = squares / 2 - this.logDensity;
    return energy > -Infinity ? energy : Infinity;
  }
}

export interface Dynamics {
  readonly density: Differentiable;
  /** As in `Metric`. */
  readonly factor: Float64Array;
  stepSize: number;
  /** As `halfTurns` gives them, if any coordinate is an angle. */
  readonly halfTurns?: readonly number[];
}

/** `length` is negative for a step back in time. */
export function leapfrog(particle: Particle, { density, factor }: Dynamics, length: number): void {
  kick(particle, factor, length / 2);
  drift(particle, factor, length);
  particle.logDensity = density(particle.position, particle.gradient);
  kick(particle, factor, length / 2);
}

/** momentum += time × Lᵀ gradient. */
function kick({ momentum, gradient }: Particle, factor: Float64Array, time: number): void {
  const isDense = factor.length > momentum.length;
  for (let row = 0, at = 0; row < momentum.length; row++) {
    const impulse = time * gradient[row];
    for (let column = isDense ? 0 : row; column <= row; column++) momentum[column] += factor[at++] * impulse;
  }
}

/** position += time × L momentum. */
function drift({ position, momentum }: Particle, factor: Float64Array, time: number): void {
  const isDense = factor.length > momentum.length;
  for (let row = 0, at = 0; row < momentum.length; row++) {
    let velocity = 0;
    for (let column = isDense ? 0 : row; column <= row; column++) velocity += factor[at++] * momentum[column];
    position[row] += time * velocity;
  }
}

/** Round a flat circle every step is accepted, so that tuning alone would lengthen them without end. */
export function boundStepSize(stepSize: number, halfTurns: Dynamics["halfTurns"]): number {
  return halfTurns ? halfTurns.reduce((least, halfTurn) => Math.min(least, halfTurn), stepSize) : stepSize;
}

/** Doubles or halves the step size until one step is accepted about half the time (Hoffman and Gelman 2014). */
export function findStepSize(start: Particle, dynamics: Dynamics, random: Random): number {
  const trial = new Particle(start.position.length);
  start.refresh(random);
  const isShort = (length: number): boolean => {
    trial.copy(start);
    leapfrog(trial, dynamics, length);
    return trial.energy() - start.energy() < Math.LN2;
  };
  let length = boundStepSize(dynamics.stepSize, dynamics.halfTurns);
  if (isShort(length)) while (length < 1e10 && isShort(2 * length)) length *= 2;
  else
    do length /= 2;
    while (length > 1e-100 && !isShort(length));
  return boundStepSize(length, dynamics.halfTurns);
}
