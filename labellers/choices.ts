/** Options that labellers share, and their checks. */
import { checkChoice } from "../src/data/reading.js";
import { checkInteger } from "../src/errors.js";
import { createRandom, freshSeed, type Random } from "../src/random.js";

export function wantsAllPairs({ pairs }: { readonly pairs?: "seen" | "all" }): boolean {
  checkChoice("pairs", pairs, ["seen", "all"]);
  return pairs === "all";
}

export interface DrawOptions {
  readonly draws?: number;
  readonly seed?: number;
}

export function readDrawOptions(options: DrawOptions, draws: number): { draws: number; random: Random } {
  return {
    draws: checkInteger("draws", options.draws ?? draws, Math.min(1, draws)),
    random: createRandom(options.seed ?? freshSeed()),
  };
}
