/** Slice updates of a block along one direction after another, with widths that tune themselves. */
import type { StepContext } from "../../src/kernel.js";
import { turnsAlong } from "../../src/numerics/circle.js";
import type { Random } from "../../src/random.js";
import { learnShape, type Shape, startShape } from "../adaptation/covariance.js";
import { adjustScale, type Scale, startScale } from "../adaptation/scale.js";
import { windowEnd } from "../adaptation/windows.js";
import type { Point, Target } from "../block.js";
import { MOST_DOUBLINGS, sliceOffset } from "./slice-step.js";

export interface SweepTuning {
  /** The width along each axis. */
  axes: Scale[];
  /** The learnt directions are the columns of the shape's factor. */
  learnt?: { shape: Shape; widths: Scale[] };
}

/** A tuned width is this many typical moves, which for a normal target is about `WIDTH_IN_SDS`. */
const WIDTH_IN_MOVES = 24;
export const WIDTH_IN_SDS = 16;
const UPDATES_UNTIL_TUNED = 20;
/** Doubling costs twice as many evaluations, and an interval as wide as a tuned one seldom needs it. */
const CHANCE_OF_DOUBLING = 0.1;
/** From a poor start, a slice reaches absurdly far. Growing gradually keeps the chain away from its ends. */
const DOUBLINGS_WHILE_UNTUNED = 3;

export function startSweep(position: readonly number[], learnDirections: boolean, width = 1): SweepTuning {
  const widths = (): Scale[] => position.map(() => startScale(width));
  if (!learnDirections) return { axes: widths() };
  return { axes: widths(), learnt: { shape: startShape(position), widths: widths() } };
}

/** Updates the block along each direction in turn, and tunes if `warmup` is given. */
export function sweep<State>(
  target: Target<State>,
  { axes, learnt }: SweepTuning,
  { random, warmup }: Pick<StepContext, "random" | "warmup">,
): Point<State> {
  let point = target.start;
  const updateAlong = (widths: Scale[], direction: (index: number, width: number) => number[]): void => {
    for (const [index, width] of widths.entries()) {
      const doublings = mostDoublings(width, warmup !== undefined, random);
      const [next, offset] = sliceAlong(target, point, direction(index, width.value), doublings, random);
      if (warmup && offset !== 0) adjustScale(width, Math.log(WIDTH_IN_MOVES * Math.abs(offset)));
      point = next;
    }
  };
  // While directions are being learnt the axes are swept too: wrong directions would hide the evidence against them.
  if (!learnt || (warmup && windowEnd(warmup) < Infinity))
    updateAlong(axes, (index, width) => axis(axes, index, width));
  if (!learnt) return point;
  updateAlong(learnt.widths, (index, width) => learnt.shape.factor.map((row) => width * row[index]));
  if (warmup && learnShape(learnt.shape, point.position, warmup, { isCircular: target.coordinates.isCircular }))
    learnt.widths = axes.map(() => startScale(WIDTH_IN_SDS));
  return point;
}

/** A vector as long as `like` that is 0 everywhere but at `index`. */
export function axis(like: readonly unknown[], index: number, length: number): number[] {
  return like.map((_, other) => (other === index ? length : 0));
}

/**
 * One update with the width of `direction`. Returns the new point, and its offset in multiples of the direction. A slice
 * round a circle may have no end, so no interval takes an angle through more than one turn.
 */
export function sliceAlong<State>(
  target: Target<State>,
  from: Point<State>,
  direction: readonly number[],
  doublings: number,
  random: Random,
): [Point<State>, number] {
  const turns = turnsAlong(direction, target.coordinates.isCircular);
  const share = Math.min(1, 1 / turns);
  const visited = new Map<number, Point<State>>();
  const logDensity = (offset: number): number => {
    const point = target.at(from.position.map((x, index) => x + share * offset * direction[index]));
    visited.set(offset, point);
    return point.logDensity;
  };
  const offset = sliceOffset(logDensity, from.logDensity, Math.min(doublings, Math.floor(-Math.log2(turns))), random);
  return [visited.get(offset) ?? from, share * offset];
}

function mostDoublings(width: Scale, warming: boolean, random: Random): number {
  if (width.updates < UPDATES_UNTIL_TUNED) return warming ? DOUBLINGS_WHILE_UNTUNED : MOST_DOUBLINGS;
  return random.uniform() < CHANCE_OF_DOUBLING ? MOST_DOUBLINGS : 0;
}
