/** Random-walk Metropolis. */
import { checkKeys, checkPositive } from "../../src/errors.js";
import type { Kernel } from "../../src/kernel.js";
import { Block, type BlockOptions, checkFlag } from "../block.js";
import { walkKernel } from "./walk.js";

export interface RandomWalkOptions extends BlockOptions {
  /** A fixed sd of the steps, on the unconstrained scale. By default warm-up tunes one for each coordinate. */
  readonly scale?: number;
  /** Propose and accept one coordinate at a time, in place of all at once. */
  readonly singleSite?: boolean;
}

/** Independent normal steps (Metropolis and others 1953). Tuning opens with a pilot run of slice sampling. */
export function randomWalk<State>(options: RandomWalkOptions = {}): Kernel<State> {
  checkKeys("randomWalk", options, ["over", "scale", "singleSite"]);
  const scale = options.scale === undefined ? undefined : checkPositive("The scale of randomWalk", options.scale);
  const singleSite = checkFlag('"singleSite" in randomWalk', options.singleSite);
  const settings = [singleSite && "single-site", scale !== undefined && `scale ${scale}`];
  const steps = singleSite ? "single-site" : "independent";
  return walkKernel(new Block("randomWalk", options.over, settings), { steps, scale });
}
