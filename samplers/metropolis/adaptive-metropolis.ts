/** Random-walk Metropolis with a learnt covariance. */
import { checkKeys } from "../../src/errors.js";
import type { Kernel } from "../../src/kernel.js";
import { Block, type BlockOptions } from "../block.js";
import { walkKernel } from "./walk.js";

/**
 * Normal steps shaped like the posterior (Haario, Saksman and Tamminen 2001). Unlike theirs, the covariance starts from
 * a pilot run of slice sampling, is learnt in windows, is scaled to reach an acceptance rate, and freezes after warm-up.
 */
export function adaptiveMetropolis<State>(options: BlockOptions = {}): Kernel<State> {
  checkKeys("adaptiveMetropolis", options, ["over"]);
  return walkKernel(new Block("adaptiveMetropolis", options.over), { steps: "correlated" });
}
