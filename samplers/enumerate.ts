/** Exact updates of whole-number parameters. */
import { checkInteger, checkKeys, InputError } from "../src/errors.js";
import type { Kernel } from "../src/kernel.js";
import { arrayOf } from "../src/numerics/arrays.js";
import { normaliseLogs } from "../src/numerics/log-space.js";
import type { Random } from "../src/random.js";
import { Block, type BlockOptions, type Point, settle, type Target } from "./block.js";
import { MOST_DOUBLINGS } from "./slice/slice-step.js";
import { axis, sliceAlong } from "./slice/sweep.js";

export interface EnumerateOptions extends BlockOptions {
  /** The most values to try for one parameter; 200 by default. One that can take more gets a slice update. */
  readonly limit?: number;
}

const UNBOUNDED_WIDTH = 16;

/** Draws each whole-number coordinate from its full conditional, found by trying every value. Reals stay as they are. */
export function enumerate<State>(options: EnumerateOptions = {}): Kernel<State> {
  checkKeys("enumerate", options, ["over", "limit"]);
  const limit = checkInteger("The limit of enumerate", options.limit ?? 200, 1);
  const block = new Block("enumerate", options.over, [options.limit !== undefined && `limit ${limit}`]);
  return {
    description: block.description,
    start(model): void {
      if (!block.coordinates(model).isInteger.includes(true))
        throw new InputError(`${block.description} has no whole-number parameter to move. Use slice for real ones.`);
    },
    step(state, context): State {
      const target = block.target(state, context);
      let point = target.start;
      for (const [index, isInteger] of target.coordinates.isInteger.entries())
        if (isInteger) point = update(target, point, index, limit, context.random);
      return settle(state, point.state, context);
    },
  };
}

function update<State>(
  target: Target<State>,
  from: Point<State>,
  index: number,
  limit: number,
  random: Random,
): Point<State> {
  const [lower, upper] = target.coordinates.bounds?.(from.state, index) ?? [-Infinity, Infinity];
  const count = upper - lower + 1;
  if (count > limit) {
    // An interval as wide as the support gives distant modes a chance.
    const direction = axis(from.position, index, count < Infinity ? 2 * count : UNBOUNDED_WIDTH);
    return sliceAlong(target, from, direction, MOST_DOUBLINGS, random)[0];
  }
  const current = Math.floor(from.position[index]);
  const points = arrayOf(count, (step) =>
    lower + step === current ? from : target.at(from.position.with(index, lower + step)),
  );
  return points[random.index(normaliseLogs(points.map(({ logDensity }) => logDensity)).map(Math.exp))];
}
