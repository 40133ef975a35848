/** The options of `temper`, and the first ladder that they give for a model. */
import {
  checkInteger,
  checkKeys,
  checkNonNegative,
  checkPositive,
  InputError,
  isList,
  show,
} from "../../src/errors.js";
import { FIRST_RUNGS, geometricLadder } from "./ladder.js";
import type { Targets, Tempered } from "./targets.js";

/** A level is a power of the likelihood or, over the prior, the least Dirichlet concentration. */
export interface TemperOptions {
  /** "likelihood" by default. */
  readonly over?: Tempered;
  /** The number of rungs, the model itself included. By default it is tuned, up to 32. */
  readonly rungs?: number;
  /** The level of the last rung: by default a power of 0.001, or a concentration of 0.3 (at least ten times the model's). */
  readonly hottest?: number;
  /** The level of each rung, from cold to hot. That of the model itself may be left out. It turns tuning off. */
  readonly ladder?: readonly number[];
}

const MOST_RUNGS = 1000;

export function checkTemperOptions(options: TemperOptions): void {
  checkKeys("temper", options, ["over", "rungs", "hottest", "ladder"]);
  const { over = "likelihood", rungs, hottest, ladder } = options;
  if (over !== "likelihood" && over !== "prior")
    throw new InputError(`"over" in temper must be "likelihood" or "prior", but is ${show(over)}.`);
  if (rungs !== undefined) checkInteger("The rungs of temper", rungs, 2, MOST_RUNGS);
  if (hottest !== undefined) checkPositive("The hottest level of temper", hottest);
  if (ladder === undefined) return;
  if (rungs !== undefined || hottest !== undefined)
    throw new InputError("temper takes either a ladder, or the rungs and hottest from which it tunes one.");
  if (!isList(ladder) || ladder.length === 0)
    throw new InputError(`The ladder of temper must list one or more levels, but is ${show(ladder)}.`);
  for (const level of ladder) checkNonNegative("Each level of the ladder of temper", level);
}

export function describeOptions({ over = "likelihood", rungs, hottest, ladder }: TemperOptions): string {
  const settings = [rungs && `${rungs} rungs`, hottest && `to ${hottest}`, ladder && `ladder ${show(ladder)}`];
  return [over, ...settings.filter(Boolean)].join(", ");
}

export function firstLevels<State>(options: TemperOptions, targets: Targets<State>): number[] {
  const { over, rungs = FIRST_RUNGS, hottest = targets.hottest, ladder } = options;
  const { coldest } = targets;
  const isListed = ladder !== undefined && ladder.length > 1 && ladder[0] === coldest;
  const given = isListed ? Array.from(ladder) : [coldest, ...(ladder ?? [hottest])];
  const direction = over === "prior" ? 1 : -1;
  if (given.some((level, rung) => rung > 0 && Math.sign(level - given[rung - 1]) !== direction))
    throw new InputError(
      `The levels of temper must ${over === "prior" ? "rise from the model's least concentration" : "fall from a power"} ` +
        `of ${coldest}, but ${ladder ? `the ladder is ${show(ladder)}` : `hottest is ${hottest}`}.`,
    );
  return ladder ? given : geometricLadder(coldest, hottest, rungs);
}
