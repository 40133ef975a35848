/** The posterior probability of each hidden state at each observation. */
import { type Draws, drawsOf, type Fit, rowsOf } from "../src/draws.js";
import { checkModel } from "../src/driver.js";
import { checkInteger, checkKeys, InputError } from "../src/errors.js";
import { type Model, requireCapability, type VaryingCount } from "../src/model.js";
import { argMax, arrayOf } from "../src/numerics/arrays.js";
import { drawsWhere, sharesOf } from "../src/varying-draws.js";

export interface StateProbabilities {
  /** probabilities[t][k] = P(z_t = k + 1 | y), with the parameters averaged out. Shape: observations × states. */
  readonly probabilities: number[][];
  /** The most probable state of each observation taken alone, from 1. */
  readonly mostProbable: number[];
  /** Where the number of states varies: the count that all this is given, and its share of the draws. */
  readonly given?: { readonly variable: string; readonly count: number; readonly probability: number };
}

export interface StateProbabilityOptions {
  /** Where the number of states varies, the one to assume. By default the most probable. */
  readonly count?: number;
}

/** Averages the exact P(z_t | parameters, y) over the draws, which has less error than counting sampled paths. */
export function stateProbabilities<State>(
  model: Model<State>,
  source: Fit | Draws,
  options: StateProbabilityOptions = {},
): StateProbabilities {
  checkModel("stateProbabilities", model);
  checkKeys("stateProbabilities", options, ["count"]);
  const draws = drawsOf(source);
  const missing = model.variables.find((name) => !(name in draws));
  if (missing) throw new InputError(`These draws are not of this model: they have no variable ${missing}.`);
  if (model.varying) return givenCount(model.varying, draws, options.count);
  if (options.count !== undefined)
    throw new InputError("This model's number of states is fixed, so there is no count to choose.");
  return averageOverDraws(model, draws);
}

function givenCount({ variable, least, most, at }: VaryingCount, draws: Draws, asked?: number): StateProbabilities {
  if (asked !== undefined) checkInteger("The count", asked, least, most);
  const shares = sharesOf(draws[variable]);
  if (shares.length === 0) throw new InputError("State probabilities need at least one draw.");
  const found = asked === undefined ? shares[0] : shares.find(([count]) => count === asked);
  if (!found) {
    const visited = shares.map(([count]) => count).sort((a, b) => a - b);
    throw new InputError(`No draw has ${variable} = ${asked}. The chains visited: ${visited.join(", ")}.`);
  }
  const [count, probability] = found;
  const model = at(count);
  const kept = drawsWhere(draws, variable, count, [...model.variables]);
  return { ...averageOverDraws(model, kept), given: { variable, count, probability } };
}

function averageOverDraws<State>(model: Model<State>, draws: Draws): StateProbabilities {
  requireCapability(model, "hidden", "Finding state probabilities");
  requireCapability(model, "restore", "Finding state probabilities");
  // A model whose parameters are all fixed reports nothing, and has one exact answer.
  const rows = model.variables.length > 0 ? rowsOf(draws, model.variables).flat() : [[]];
  if (rows.length === 0) throw new InputError("State probabilities need at least one draw.");

  const { count, length } = model.hidden;
  const [single, total] = [new Float64Array(length * count), new Float64Array(length * count)];
  for (const row of rows) {
    model.hidden.probabilities(model.restore(row), single);
    for (let cell = 0; cell < total.length; cell++) total[cell] += single[cell];
  }
  const probabilities = arrayOf(length, (t) => arrayOf(count, (k) => total[t * count + k] / rows.length));
  return { probabilities, mostProbable: probabilities.map((row) => argMax(row) + 1) };
}
