/** Exact draws from the prior, where the estimators that climb from it to the posterior begin. */
import { InputError, isDomainError } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import { missingCapability } from "../capabilities.js";
import { clampWarnings } from "./clamp.js";
import type { Point, Space } from "./space.js";
import { warnIf } from "./warn-if.js";

const FEWEST_POSSIBLE = 10;

export class PriorDraws<State> {
  /** Draws that fit the data as well as others do, but have rounded to the edge of their range. */
  private lost = 0;
  private clamped: string[] = [];

  constructor(
    private readonly space: Space<State>,
    private readonly random: Random,
  ) {}

  /** A draw under which the data are impossible stays among them: its weight of 0 is part of the evidence. */
  take(count: number): Point<State>[] {
    const { space, random } = this;
    const { drawPrior } = space.model;
    if (!drawPrior) throw missingCapability(space.model, "Starting from the prior", "drawPrior", 'Use "bridge".');
    const atEdge: number[] = [];
    const points = arrayOf(count, () => {
      try {
        const state = drawPrior(random);
        const point = space.locate(state, random);
        if (point.logPrior === -Infinity) atEdge.push(space.logLikelihood(state));
        return point;
      } catch (error) {
        if (isDomainError(error)) return space.at(arrayOf(space.dimension, () => Number.NaN));
        throw error;
      }
    });
    const levels = Float64Array.from(points, ({ logLikelihood }) => logLikelihood).filter(Number.isFinite);
    if (levels.length < FEWEST_POSSIBLE)
      throw new InputError(
        `The data are possible under only ${levels.length} of ${count} draws from the prior, which is too few to ` +
          'start from. Use the method "bridge".',
      );
    const typical = levels.sort()[levels.length >> 1];
    this.lost += atEdge.filter((level) => level >= typical).length;
    this.clamped = clampWarnings(space, points);
    return points;
  }

  warnings(): string[] {
    const lost = warnIf(
      this.lost > 0,
      `${this.lost} draws from the prior rounded to the edge of their range and were given no weight, so the ` +
        'estimate may be too low. Use the method "bridge".',
    );
    return [...this.clamped, ...lost];
  }
}
