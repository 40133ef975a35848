/** The log-likelihood of a hidden-state model in unconstrained coordinates, over all that the likelihood allows. */
import type { Support } from "../../../src/distributions/distribution.js";
import { isDomainError } from "../../../src/errors.js";
import type { Coordinates } from "../../../src/model.js";
import { argMax, range } from "../../../src/numerics/arrays.js";
import { type Axis, differenced, type Surface } from "../../../src/numerics/peak.js";
import { coordinatesOf } from "../../../src/transforms.js";
import { type Entry, heldAt, holdAt } from "../../parameters/entry.js";
import { type Field, isFree, type ParameterValues } from "../../parameters/field.js";
import { blockOf, coordinatesOfFields, withoutPriors } from "../../parameters/field-entries.js";
import { fieldGradient } from "../../parameters/field-gradient.js";
import { likelihoodOf } from "../gradient.js";
import type { Structure } from "../structure.js";

/** The likelihood about some parameters. */
export interface Neighbourhood {
  readonly surface: Surface;
  /** Of those parameters, moved just inside any bound that they lie on. */
  readonly position: Float64Array;
  /** As many as the coordinates. Each moves one number, so that an estimate on an edge is the end of one of them. */
  readonly axes: readonly Axis[];
  parametersAt(position: Float64Array): ParameterValues;
}

/** In log units: what stands in for 0 among probabilities, for 0 or 1 alone, and for any other bound. */
const FARTHEST = { simplex: 40, interval: 30, bound: 300 };
/** How far a search may go along a coordinate that is centred and scaled, and along one in the data's own units. */
const LIMIT = { scaled: 1e4, raw: 1e100 };

export class Likelihood {
  /** Without their priors, and without those that the likelihood does not depend on. */
  readonly fields: readonly Field[];
  readonly free: readonly Field[];
  readonly coordinates: Coordinates<ParameterValues>;
  private readonly entries: readonly Entry[];

  constructor(readonly structure: Structure) {
    this.fields = withoutPriors(structure.fields);
    this.free = this.fields.filter(isFree);
    this.coordinates = coordinatesOfFields(this.free, this.fields);
    this.entries = blockOf(this.free).filter(({ isFixed }) => !isFixed);
  }

  about(given: ParameterValues): Neighbourhood {
    const parameters = this.withoutZeros(given);
    const position = Float64Array.from(this.coordinates.read(parameters));
    const axes: Axis[] = [];
    for (const entry of this.entries) addAxes(entry.given(parameters).support, position, axes);
    const parametersAt = (at: Float64Array): ParameterValues =>
      this.coordinates.write(Array.from(at), parameters).state;
    const height = (at: Float64Array): number => {
      try {
        const { state, logJacobian } = this.coordinates.write(Array.from(at), parameters);
        const isInside = logJacobian > -Infinity && !this.free.some(({ key }) => hasNaN(state[key]));
        const value = isInside ? this.structure.forward(state).logLikelihood : -Infinity;
        return value < Infinity ? value : -Infinity;
      } catch (error) {
        if (isDomainError(error)) return -Infinity;
        throw error;
      }
    };
    const objective = likelihoodOf(this.structure, this.free);
    const density = objective && fieldGradient(this.fields, this.free)(objective, parameters, { jacobian: false });
    const isExact = density && Number.isFinite(density(position, position.slice()));
    return { surface: isExact ? { height, density } : differenced(height, position), position, axes, parametersAt };
  }

  /** EM leaves probabilities at exactly 0, which have no coordinates. */
  private withoutZeros(given: ParameterValues): ParameterValues {
    const parameters = { ...given };
    for (const entry of this.entries) {
      const { support } = entry.given(parameters);
      if (support.kind !== "simplex" || !support.inLogs) continue;
      const logs = heldAt(parameters, entry).value as number[];
      const value = logs.map((log, j) => (support.allowed[j] ? Math.max(log, -FARTHEST.simplex) : log));
      holdAt(parameters, entry, { value, exact: null });
    }
    return parameters;
  }
}

function hasNaN(value: unknown): boolean {
  return Array.isArray(value) ? value.some(hasNaN) : Number.isNaN(value);
}

/** Adds the axes of the next coordinates, which are those of `support`, and brings those that are infinite within bounds. */
function addAxes(support: Support, position: Float64Array, axes: Axis[]): void {
  if (support.kind === "array") {
    for (const item of support.items) addAxes(item, position, axes);
    return;
  }
  const own = range(coordinatesOf("", support).length).map((index) => axes.length + index);
  const add = (limit: number, moving: readonly number[], sign = 1): void => {
    const direction = new Float64Array(position.length);
    for (const index of moving) direction[index] = sign;
    axes.push({ direction, limit });
  };
  if (support.kind === "simplex") {
    // The coordinates are log ratios to the last probability, which may itself be 0. So the largest stands still instead.
    const largest = argMax([...own.map((index) => position[index]), 0]);
    for (const [j, index] of own.entries())
      if (j === largest) add(2 * FARTHEST.simplex, own, -1);
      else add(2 * FARTHEST.simplex, [index]);
  } else if (support.kind !== "real")
    for (const index of own) add(LIMIT[support.kind === "zeroSum" ? "scaled" : "raw"], [index]);
  else if (support.isCircular) add(Math.PI, own);
  else {
    const bounds = [support.lower, support.upper].filter(Number.isFinite).length;
    const farthest = [Infinity, FARTHEST.bound, FARTHEST.interval][bounds];
    position[own[0]] = Math.min(farthest, Math.max(-farthest, position[own[0]]));
    add(Math.min(2 * farthest, LIMIT[support.unit === undefined ? "raw" : "scaled"]), own);
  }
}
