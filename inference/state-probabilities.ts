/** The posterior probability of each hidden state at each observation. */
import { type Draws, drawsOf, type Fit, rowsOf } from "../src/draws.js";
import { checkModel } from "../src/driver.js";
import { InputError } from "../src/errors.js";
import { type Model, requireCapability } from "../src/model.js";
import { argMax, arrayOf } from "../src/numerics/arrays.js";

export interface StateProbabilities {
  /** probabilities[t][k] = P(z_t = k + 1 | y), with the parameters averaged out. Shape: observations × states. */
  readonly probabilities: number[][];
  /** The most probable state of each observation taken alone, from 1. */
  readonly mostProbable: number[];
}

/** Averages the exact P(z_t | parameters, y) over the draws, which has less error than counting sampled paths. */
export function stateProbabilities<State>(model: Model<State>, source: Fit | Draws): StateProbabilities {
  checkModel("stateProbabilities", model);
  requireCapability(model, "hidden", "Finding state probabilities");
  requireCapability(model, "restore", "Finding state probabilities");
  const draws = drawsOf(source);
  const missing = model.variables.find((name) => !(name in draws));
  if (missing) throw new InputError(`These draws are not of this model: they have no variable ${missing}.`);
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
