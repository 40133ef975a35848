/** Options that labellers share, and their checks. */
import { checkInteger, InputError, show } from "../../src/errors.js";
import { createRandom, freshSeed, type Random } from "../../src/random.js";

export function checkChoice<const Choice>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new InputError(`${name} must be ${choices.map(show).join(" or ")}, but is ${show(value)}.`);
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
