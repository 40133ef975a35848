/**
 * A prior on the number of states, as one filter for each number, weighted by its evidence. Chopin (2001) mixes the
 * numbers in one cloud, where one that resampling loses early cannot return.
 */
import type { Observation } from "../../models/families/family.js";
import { type Draws, drawsFromRows } from "../../src/draws.js";
import { checkInteger, InputError } from "../../src/errors.js";
import type { VaryingCount } from "../../src/model.js";
import { argMax, arrayOf, sum } from "../../src/numerics/arrays.js";
import { logSumExp, normaliseLogs } from "../../src/numerics/log-space.js";
import { createRandom } from "../../src/random.js";
import type { StreamCovariates, StreamingFilter, StreamUpdate } from "./filter.js";
import type { ParticleFilter } from "./particle-filter.js";
import { encodeLogs, SAVED_FORMAT, type SavedCounts } from "./saved.js";

/** The warnings of a count that is less probable than this do not matter. */
const NEGLIGIBLE = 0.01;

export function logPriorsOf(varying: VaryingCount): number[] {
  return arrayOf(varying.most - varying.least + 1, (index) => varying.logPrior(varying.least + index));
}

export class FilterOverCounts implements StreamingFilter {
  private readonly logPriors: number[];

  /** `filters` has one for each count, from the least. */
  constructor(
    private readonly varying: VaryingCount,
    private readonly filters: readonly ParticleFilter[],
  ) {
    this.logPriors = logPriorsOf(varying);
  }

  get length(): number {
    return this.filters[0].length;
  }

  get logEvidence(): number {
    return logSumExp(this.logJoints());
  }

  get warnings(): string[] {
    const weights = this.weights();
    return [...new Set(this.filters.flatMap(({ warnings }, index) => (weights[index] > NEGLIGIBLE ? warnings : [])))];
  }

  observe(value: Observation, covariates?: StreamCovariates): StreamUpdate {
    const [before, marks] = [this.logEvidence, this.filters.map((filter) => filter.mark())];
    try {
      const updates = this.filters.map((filter) => filter.observe(value, covariates));
      return { ...updates[argMax(this.weights())], logPredictive: this.logEvidence - before };
    } catch (error) {
      for (const undo of marks) undo();
      throw error;
    }
  }

  states(ahead?: number): number[] {
    return this.average((filter) => filter.states(ahead));
  }

  visited(): number[] {
    return this.average((filter) => filter.visited());
  }

  /** A parameter that a draw's count does not have is NaN. */
  draws(options: { readonly visited?: number } = {}): Draws {
    const { varying, filters } = this;
    const { visited } = options;
    if (visited !== undefined) checkInteger("visited", visited, 1, varying.most);
    const chance = (filter: ParticleFilter): number => (visited ? (filter.visited()[visited - 1] ?? 0) : 1);
    const weights = this.weights().map((weight, index) => weight * chance(filters[index]));
    const total = sum(weights);
    if (total === 0) throw new InputError(`No particle allows that ${visited} states have been visited.`);
    const own = filters.map((filter, index) => (weights[index] > 0 ? filter.draws(options) : {}));
    const names = Object.keys(filters[filters.length - 1].draws());
    const { particles, seed } = filters[0].settings;
    const random = createRandom(seed, 1);
    const rows = arrayOf(particles, (draw) => {
      const index = random.index(weights);
      return [varying.least + index, ...names.map((name) => own[index][name]?.[0][draw] ?? Number.NaN)];
    });
    return drawsFromRows([varying.variable, ...names], [rows.flat()]);
  }

  save(): SavedCounts {
    const counts = this.filters.map((filter) => filter.save());
    return { format: SAVED_FORMAT, logPriors: encodeLogs(this.logPriors), counts };
  }

  private logJoints(): number[] {
    return this.filters.map(({ logEvidence }, index) => this.logPriors[index] + logEvidence);
  }

  private weights(): number[] {
    return normaliseLogs(this.logJoints()).map(Math.exp);
  }

  private average(probabilitiesOf: (filter: ParticleFilter) => number[]): number[] {
    const [weights, own] = [this.weights(), this.filters.map(probabilitiesOf)];
    return arrayOf(this.varying.most, (k) => sum(weights.map((weight, index) => weight * (own[index][k] ?? 0))));
  }
}
