/** Slice updates of a block along one direction after another, with widths that tune themselves. */
import type { StepContext } from "../../src/kernel.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import { learnShape, type Shape, startShape } from "../adaptation/covariance.js";
import { adjustScale, type Scale, startScale } from "../adaptation/scale.js";
import type { Point, Target } from "../block.js";
import { MOST_DOUBLINGS, sliceOffset } from "./slice-step.js";

export interface SweepTuning {
  widths: Scale[];
  /** The directions are the columns of its factor. Without it they are the axes. */
  shape?: Shape;
}

/** A tuned width is this many typical moves, which for a normal target is about `WIDTH_IN_SDS`. */
const WIDTH_IN_MOVES = 12;
export const WIDTH_IN_SDS = 7;
const UPDATES_UNTIL_TUNED = 20;
/** Doubling costs twice as many evaluations, and an interval as wide as a tuned one seldom needs it. */
const CHANCE_OF_DOUBLING = 0.15;
/** From a poor start, a slice reaches absurdly far. Growing gradually keeps the chain away from its ends. */
const DOUBLINGS_WHILE_UNTUNED = 3;

export function startSweep(position: readonly number[], learnDirections: boolean, width = 1): SweepTuning {
  const widths = arrayOf(position.length, () => startScale(width));
  return learnDirections ? { widths, shape: startShape(position) } : { widths };
}

/** Updates the block along each direction in turn, and tunes if `warmup` is given. */
export function sweep<State>(
  target: Target<State>,
  tuning: SweepTuning,
  { random, warmup }: Pick<StepContext, "random" | "warmup">,
): Point<State> {
  const { shape, widths } = tuning;
  let point = target.start;
  for (const [index, width] of widths.entries()) {
    const direction = shape ? shape.factor.map((row) => width.value * row[index]) : axis(widths, index, width.value);
    const [next, offset] = sliceAlong(target, point, direction, mostDoublings(width, !!warmup, random), random);
    if (warmup && offset !== 0) adjustScale(width, Math.log(WIDTH_IN_MOVES * Math.abs(offset)));
    point = next;
  }
  if (warmup && shape && learnShape(shape, point.position, warmup))
    tuning.widths = widths.map(() => startScale(WIDTH_IN_SDS));
  return point;
}

/** A vector as long as `like` that is 0 everywhere but at `index`. */
export function axis(like: readonly unknown[], index: number, length: number): number[] {
  return like.map((_, other) => (other === index ? length : 0));
}

/** One update with the width of `direction`. Returns the new point, and its offset in multiples of the direction. */
export function sliceAlong<State>(
  target: Target<State>,
  from: Point<State>,
  direction: readonly number[],
  doublings: number,
  random: Random,
): [Point<State>, number] {
  const visited = new Map<number, Point<State>>();
  const logDensity = (offset: number): number => {
    const point = target.at(from.position.map((x, index) => x + offset * direction[index]));
    visited.set(offset, point);
    return point.logDensity;
  };
  const offset = sliceOffset(logDensity, from.logDensity, doublings, random);
  return [visited.get(offset) ?? from, offset];
}

function mostDoublings(width: Scale, warming: boolean, random: Random): number {
  if (width.updates < UPDATES_UNTIL_TUNED) return warming ? DOUBLINGS_WHILE_UNTUNED : MOST_DOUBLINGS;
  return random.uniform() < CHANCE_OF_DOUBLING ? MOST_DOUBLINGS : 0;
}
