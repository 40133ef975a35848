/** Slice sampling of a block of parameters. */
import { checkKeys, checkPositive, InputError, show } from "../../src/errors.js";
import type { Kernel } from "../../src/kernel.js";
import { Block, type BlockOptions, checkFlag, settle } from "../block.js";
import { type SweepTuning, startSweep, sweep } from "./sweep.js";

export interface SliceOptions extends BlockOptions {
  /** Move one coordinate at a time (the default), or along directions that warm-up finds to be uncorrelated. */
  readonly directions?: "axes" | "learnt";
  /** Work in non-centred coordinates, so that a group of parameters moves with its prior's location and scale. */
  readonly standardised?: boolean;
  /** A fixed first width of the interval, on the unconstrained scale. By default warm-up tunes one per direction. */
  readonly width?: number;
}

/**
 * Slice sampling with doubling and shrinkage (Neal 2003), along each direction in turn. Learnt directions follow the
 * factor slice sampler (Tibbits, Groendyke, Haran and Liechty 2014), with a Cholesky factor in place of eigenvectors.
 * Unlike in either, a tuned interval is made wide and is allowed to double only in a random share of the updates.
 */
export function slice<State>(options: SliceOptions = {}): Kernel<State> {
  checkKeys("slice", options, ["over", "directions", "standardised", "width"]);
  const { over, directions = "axes", width } = options;
  if (directions !== "axes" && directions !== "learnt")
    throw new InputError(`"directions" in slice must be "axes" or "learnt", but is ${show(directions)}.`);
  const isLearnt = directions === "learnt";
  const isFixed = width !== undefined;
  if (isFixed) checkPositive("The width of slice", width);
  if (isFixed && isLearnt) throw new InputError("slice tunes the widths of learnt directions. Leave out the width.");
  const standardised = checkFlag('"standardised" in slice', options.standardised);
  const settings = [standardised && "standardised", isLearnt && "learnt directions", isFixed && `width ${width}`];
  const block = new Block("slice", over, settings, standardised);
  return {
    description: block.description,
    start: (model, state) => startSweep(block.coordinates(model).read(state), isLearnt, width),
    step(state, context, tuning: SweepTuning): State {
      const warmup = isFixed ? undefined : context.warmup;
      const point = sweep(block.target(state, context), tuning, { random: context.random, warmup });
      return settle(state, point.state, context);
    },
  };
}
