/** A model's parameters as points of real space, on which prior × likelihood integrates to the evidence. */
import { isDomainError } from "../../src/errors.js";
import { type Coordinates, requireCapability } from "../../src/model.js";
import { createRandom, type Random } from "../../src/random.js";
import type { Candidate } from "../capabilities.js";

export interface Point<State> {
  readonly position: readonly number[];
  readonly state: State;
  readonly logJacobian: number;
  /** The density of the position, so with the Jacobian in it. */
  readonly logPrior: number;
  readonly logLikelihood: number;
}

/** The unnormalised log density under prior × likelihood^power, for a positive power. */
export function logDensity({ logPrior, logLikelihood }: Point<unknown>, power = 1): number {
  return logPrior + power * logLikelihood;
}

/** A whole number n stands for the interval from n to n + 1, which leaves every integral as it is. */
export class Space<State> {
  readonly dimension: number;
  readonly coordinates: Coordinates<State>;
  readonly hasIntegers: boolean;
  private readonly template: State;

  constructor(
    readonly model: Candidate<State>,
    example: State = model.initialState(createRandom(0)),
  ) {
    requireCapability(model, "coordinates", "Estimating the evidence");
    this.coordinates = model.coordinates();
    this.dimension = this.coordinates.names.length;
    this.hasIntegers = this.coordinates.isInteger.includes(true);
    // A restored state has no hidden path, so it is cheap to copy and to permute.
    this.template = model.restore?.(model.report(example)) ?? example;
  }

  at(position: readonly number[]): Point<State> {
    const { model, coordinates } = this;
    const rounded = this.hasIntegers
      ? position.map((x, i) => (coordinates.isInteger[i] ? Math.floor(x) : x))
      : position;
    try {
      const { state, logJacobian } = coordinates.write(rounded, this.template);
      const logPrior = Number.isFinite(logJacobian) ? logJacobian + model.logPrior(state) : -Infinity;
      if (Number.isFinite(logPrior))
        return { position, state, logJacobian, logPrior, logLikelihood: this.logLikelihood(state) };
    } catch (error) {
      if (!isDomainError(error)) throw error;
    }
    return { position, state: this.template, logJacobian: 0, logPrior: -Infinity, logLikelihood: -Infinity };
  }

  locate(state: State, random: Random): Point<State> {
    const { isInteger } = this.coordinates;
    return this.at(this.coordinates.read(state).map((x, index) => (isInteger[index] ? x + random.uniform() : x)));
  }

  /** Renames old hidden state permutation[k] as k in the free parameters. The fixed ones stay where they are. */
  relabel(point: Point<State>, permutation: readonly number[]): Point<State> {
    const { hidden } = this.model;
    if (!hidden || permutation.every((old, k) => old === k)) return point;
    return this.at(this.coordinates.read(hidden.permute(point.state, permutation)));
  }

  /** -Infinity wherever a kernel would reject the state. */
  logLikelihood(state: State): number {
    try {
      const value = this.model.logLikelihood(state);
      return Number.isFinite(value) ? value : -Infinity;
    } catch (error) {
      if (isDomainError(error)) return -Infinity;
      throw error;
    }
  }
}
