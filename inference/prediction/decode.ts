/** The hidden states of new data under a stored posterior. */
import { type NewData, onData } from "../../models/hidden/data.js";
import { inDataOrder } from "../../models/hidden/layout.js";
import type { Draws, Fit } from "../../src/draws.js";
import { checkKeys } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { argMax, arrayOf } from "../../src/numerics/arrays.js";
import { bestPath } from "../../src/trellis/viterbi.js";
import type { StateProbabilities } from "../state-probabilities.js";
import { type PosteriorOptions, posteriorOf } from "./posterior.js";
import { NEW_DATA_KEYS } from "./score.js";

export interface Decoded extends StateProbabilities {
  /** The most probable path as a whole, from 1, at the posterior mean of the parameters. */
  readonly path: number[];
  readonly notes: string[];
}

/** Averages P(z_t | new data, parameters) over the draws. The new data do not revise the parameters. */
export function decode<State>(
  model: Model<State>,
  source: Fit | Draws,
  data: NewData,
  options: PosteriorOptions = {},
): Decoded {
  checkKeys("The new data of decode", data, NEW_DATA_KEYS);
  checkKeys("decode", options, ["draws"]);
  const { likeliest, notes } = posteriorOf("decode", model, source, options.draws ?? 1000);
  const structure = onData("decode", likeliest.structure, data);
  const { length, layout } = structure;
  const K = structure.process.states;

  const [single, total] = [new Float64Array(length * K), new Float64Array(length * K)];
  let used = 0;
  for (const parameters of likeliest.draws) {
    // Under a sparse prior a stored probability may be exactly 0, and such a draw has nothing to say of these data.
    if (structure.forward(parameters).logLikelihood === -Infinity) continue;
    structure.probabilities(parameters, "smoothed", single);
    for (let cell = 0; cell < total.length; cell++) total[cell] += single[cell];
    used++;
  }
  const mean = likeliest.mean();
  structure.possibleForward(used > 0 ? mean : likeliest.draws[0]);

  const rows = inDataOrder(layout, total, K);
  const probabilities = arrayOf(length, (t) => arrayOf(K, (k) => rows[t * K + k] / used));
  const path = inDataOrder(layout, structure.statesOf(bestPath(structure.trellis(mean)).path), 1);
  return {
    probabilities,
    mostProbable: probabilities.map((row) => argMax(row) + 1),
    path: Array.from(path, (state) => state + 1),
    notes,
  };
}
