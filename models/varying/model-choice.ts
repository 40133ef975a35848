/** A choice among the user's models, made by the user's reversible jumps. */
import { cycle } from "../../samplers/combinators.js";
import { checkMoves } from "../../samplers/reversible-jump/check-moves.js";
import { reversibleJump } from "../../samplers/reversible-jump/reversible-jump.js";
import { discreteUniform } from "../../src/distributions/discrete.js";
import type { Distribution } from "../../src/distributions/distribution.js";
import { checkModel } from "../../src/driver.js";
import { checkKeys, InputError, show } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import type { Move } from "../../src/move.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { checkName } from "../prior/entries.js";
import { type CountPrior, countPrior } from "./count-prior.js";
import { type CountedState, cachedByCount, type VaryingModel, varyingModel } from "./varying-model.js";

export interface ModelChoiceOptions<State> {
  /** The models, numbered from 1, or a function from a whole number to a model. */
  readonly models: readonly Model[] | ((count: number) => Model);
  /** The prior of that number. For an array it is uniform by default. */
  readonly prior?: Distribution;
  /** What the number is called, in states and in the draws: "model". */
  readonly variable?: string;
  /** They see the current model's parameters, with the number beside them. */
  readonly moves: readonly Move<State>[];
  /** The jumps to try between two steps of the current model's own kernel: 3. */
  readonly attempts?: number;
}

const MOST_MODELS = 256;

/** The moves are checked once here, so that a wrong inverse or Jacobian shows before any sampling. */
export function modelChoice<State>(options: ModelChoiceOptions<State>): VaryingModel<State> {
  checkKeys("modelChoice", options, ["models", "prior", "variable", "moves", "attempts"]);
  const { models, variable = "model", attempts = 3 } = options;
  const moves = options.moves as readonly Move<CountedState>[];
  checkName("count", variable);
  const prior = priorOf(variable, options);
  const jumps = reversibleJump(moves, { attempts });

  const at = cachedByCount(variable, prior, (count) =>
    checkMember(variable, count, typeof models === "function" ? models(count) : models[count - 1]),
  );
  const counts = arrayOf(prior.most - prior.least + 1, (index) => prior.least + index);
  checkProper(counts.map(at));
  const model = varyingModel({
    description: `choice among ${counts.length} models, with ${variable} from ${prior.least} to ${prior.most}`,
    variable,
    prior,
    at,
    examples: counts.map(at),
    priors: describePriors(variable, counts, at),
    moves,
    startingCounts: counts.length,
    kernel: (givenCount) => cycle(jumps, givenCount),
  });
  if (counts.length > 1) checkMoves(model);
  return model as VaryingModel<State>;
}

function priorOf(variable: string, { models, prior }: ModelChoiceOptions<unknown>): CountPrior {
  if (typeof models === "function") return countPrior(variable, prior, 0, MOST_MODELS);
  if (!Array.isArray(models) || models.length < 2)
    throw new InputError(
      `modelChoice needs two or more models, or a function that makes them, but got ${show(models)}.`,
    );
  return countPrior(variable, prior ?? discreteUniform(1, models.length), 1, models.length);
}

function checkMember(variable: string, count: number, model: Model): Model<CountedState> {
  checkModel(`modelChoice, at ${variable} = ${count},`, model);
  if (model.varying)
    throw new InputError(`The models of modelChoice must be of fixed size, but that at ${variable} = ${count} is not.`);
  if (model.variables.some((name) => name.split("[")[0] === variable))
    throw new InputError(
      `${show(variable)} names both the count and a parameter. Give modelChoice another "variable".`,
    );
  return model as Model<CountedState>;
}

/** An improper density has an arbitrary constant, which cancels only if every model has it. */
function checkProper(models: readonly Model[]): void {
  const improper = models.flatMap((model) => model.improper ?? []);
  const size = (model: Model, name: string): number =>
    model.variables.filter((other) => other.split("[")[0] === name).length;
  const unshared = improper.find((name) =>
    models.some((model) => !model.improper?.includes(name) || size(model, name) !== size(models[0], name)),
  );
  if (unshared !== undefined)
    throw new InputError(
      `The prior of ${unshared} is improper and is not the same in every model, so the models' probabilities would ` +
        "be arbitrary. Give it a proper prior.",
    );
}

/** A prior that differs between the models is shown for the first few that have it. */
function describePriors(variable: string, counts: number[], at: (count: number) => Model): Model["priors"] {
  const names = new Set(counts.flatMap((count) => Object.keys(at(count).priors)));
  const entries = [...names].map((name) => {
    const having = counts.filter((count) => name in at(count).priors);
    const texts = having.map((count) => at(count).priors[name]);
    if (having.length === counts.length && new Set(texts).size === 1) return [name, texts[0]];
    const cases = texts.map((text, index) => `${text} if ${variable} = ${having[index]}`);
    return [name, (cases.length > 4 ? [...cases.slice(0, 2), "...", cases.at(-1)] : cases).join("; ")];
  });
  return Object.fromEntries(entries);
}
