/** Undoes label switching in the draws of a model: all chains together, and each number of states apart. */
import { unwrapDraws, unwrapFit } from "../../src/circular-draws.js";
import {
  type Draws,
  drawsOf,
  type Fit,
  isFit,
  isSamplerColumn,
  labelColumn,
  type Relabelling,
} from "../../src/draws.js";
import { checkModel } from "../../src/driver.js";
import { checkInteger, checkKeys, InputError, isInputError } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf, range, sum } from "../../src/numerics/arrays.js";
import { selectChains } from "../select.js";
import { describe, type Outcome } from "./describe.js";
import { canSwitch, checkNeeds, switchedOf } from "./from-model.js";
import {
  drawsAsSampled,
  type Group,
  groupsOf,
  KEPT_COLUMN,
  permuteDraws,
  stateCount,
  writeColumn,
  writeLabels,
} from "./label-columns.js";
import { type Choice, chooseMethod, solve } from "./solve.js";

export interface RelabelOptions {
  /** "stephens" by default, or "none" for the order as sampled. */
  readonly method?: string;
  /** For the methods that draw random numbers. By default the fit's own seed. */
  readonly seed?: number;
}

const DEFAULT_METHOD = "stephens";

/** A model with as few states as can switch, to stand for all the counts of a varying one. */
function typical(model: Model): Model {
  const { varying } = model;
  return varying ? varying.at(Math.min(varying.most, Math.max(varying.least, 2))) : model;
}

/** Undefined if there is nothing to do. The default is silent about that; a method that was asked for says why. */
function choose(whole: Model, method: string | undefined): Choice | undefined {
  if (method === "none") return undefined;
  const choice = chooseMethod(method ?? DEFAULT_METHOD, ["none"]);
  const model = typical(whole);
  if (method === undefined) return canSwitch(model) && model.hidden && model.restore ? choice : undefined;
  if (!model.labels)
    throw new InputError(
      `Relabelling by "${method}" needs a model with hidden states, such as a mixture, and this one ` +
        `(${model.description}) has no "labels". For any other model, pass its draws to relabelArrays.`,
    );
  if (stateCount(model) > 1 && !canSwitch(model))
    throw new InputError(
      `Relabelling by "${method}" cannot work here: the states have unequal priors, so their labels mean something, ` +
        "and exchanging them would change the posterior. Give the states one prior, or leave the method out.",
    );
  if (stateCount(model) === 1) return undefined;
  checkNeeds(model, choice);
  return choice;
}

/** Refuses, before any sampling, a method that is unknown or cannot work on the model. */
export function checkRelabelMethod(model: Model, method: string | undefined): void {
  choose(model, method);
}

/** Starts from the order as sampled, and records each draw's permutation so that `asSampled` can go back to it. */
export function relabel<Result extends Fit>(model: Model, fit: Result, options?: RelabelOptions): Result;
export function relabel(model: Model, draws: Draws, options?: RelabelOptions): Pick<Fit, "draws" | "relabelling">;
export function relabel(
  model: Model,
  source: Fit | Draws,
  options: RelabelOptions = {},
): Pick<Fit, "draws" | "relabelling"> {
  checkModel("relabel", model);
  checkKeys("relabel", options, ["method", "seed"]);
  if (isFit(source)) return unwrapFit(renameStates(model, source, options), model.circular);
  const { draws, relabelling } = renameDraws(model, source, options);
  return { draws: unwrapDraws(draws, model.circular), relabelling };
}

/** The fit with its states in the order in which they were sampled: bit for bit, but for angles that move by a turn. */
export function asSampled<Result extends Fit>(model: Model, fit: Result): Result {
  if (!(labelColumn(0) in fit.draws)) return fit;
  return { ...fit, draws: unwrapDraws(drawsAsSampled(model, fit.draws), model.circular), relabelling: undefined };
}

/** `relabel` for draws that are to be stored: it only moves numbers between columns, and unwraps no angle. */
export function renameStates(model: Model, fit: Fit, options: RelabelOptions): Fit {
  if (labelColumn(0) in fit.draws || choose(model, options.method))
    return { ...fit, ...renameDraws(model, fit, options) };
  checkSource(fit);
  return fit;
}

function renameDraws(model: Model, source: Fit | Draws, options: RelabelOptions): Pick<Fit, "draws" | "relabelling"> {
  checkSource(source);
  const choice = choose(model, options.method);
  const seed = checkInteger("seed", options.seed ?? (isFit(source) ? source.settings.seed : 1), 0);
  const draws = drawsAsSampled(model, drawsOf(source));
  return { draws, relabelling: choice && relabelGroups(model, draws, choice, seed) };
}

/** `renameStates` for draws that have just been paid for: a method that does not work on them gives way to the default. */
export function renameOrFallBack(model: Model, fit: Fit, { method }: Pick<RelabelOptions, "method">): Fit {
  try {
    return renameStates(model, fit, { method });
  } catch (error) {
    if (method === undefined || !isInputError(error)) throw error;
    const note = `Relabelling by "${method}" did not work, so the default method was used. ${error.message}`;
    return renameStates(model, { ...fit, notes: [...fit.notes, note] }, {});
  }
}

/** The same, with its angles unwrapped: a fit that is ready to be summarised. */
export function relabelOrFallBack(model: Model, fit: Fit, options: Pick<RelabelOptions, "method">): Fit {
  return unwrapFit(renameOrFallBack(model, fit, options), model.circular);
}

function checkSource(source: Fit | Draws): void {
  const columns = selectChains(source).filter(([name]) => !isSamplerColumn(name));
  const lengths = (chains: readonly Float64Array[]): string => chains.map(({ length }) => length).join();
  const odd = columns.find(([, chains]) => lengths(chains) !== lengths(columns[0][1]));
  if (odd) throw new InputError(`Cannot relabel: ${odd[0]} and ${columns[0][0]} differ in their numbers of draws.`);
}

/** Changes `draws`. */
function relabelGroups(model: Model, draws: Draws, choice: Choice, seed: number): Relabelling | undefined {
  const outcomes: Outcome[] = [];
  const attempt = (group: Group, chosen: Choice): Outcome => {
    const switched = switchedOf(group, draws, chosen, seed);
    return { group, solved: solve(chosen, switched), observations: switched.observations };
  };
  const groups = groupsOf(model, draws).sort((a, b) => b.size - a.size);
  for (const group of groups.filter((group) => canSwitch(group.model))) {
    try {
      outcomes.push(attempt(group, choice));
    } catch (error) {
      // A rarely visited count is no reason to give up on the likeliest.
      if (outcomes.length === 0 || !isInputError(error)) throw error;
      outcomes.push({ ...attempt(group, chooseMethod(DEFAULT_METHOD)), hasFallenBack: true });
    }
  }
  if (outcomes.length === 0) return undefined;

  for (const group of groups) {
    const solved = outcomes.find((outcome) => outcome.group === group)?.solved;
    const permutations = solved?.permutations ?? arrayOf(group.size, () => range(stateCount(group.model)));
    if (solved) permuteDraws(group, permutations, draws);
    writeLabels(group, permutations, draws);
  }
  for (const { group, solved } of outcomes)
    if (solved.kept) writeColumn(group, draws, KEPT_COLUMN, (draw) => Number(solved.kept?.[draw]));
  return describe(model, choice, outcomes, draws, sum(groups.map(({ size }) => size)));
}
