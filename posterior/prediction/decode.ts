/** The hidden states of new data under a stored posterior. */
import { type AnyData, onData } from "../../models/hidden/data.js";
import type { Structure } from "../../models/hidden/structure.js";
import type { Model } from "../../src/model.js";
import { argMax, arrayOf } from "../../src/numerics/arrays.js";
import { bestPath } from "../../src/trellis/viterbi.js";
import type { Source } from "../source.js";
import type { StateProbabilities } from "../state-probabilities.js";
import { checkNewData, describeJoin, joinedSequences, type NewDataOptions } from "./joined.js";
import { type Group, posteriorOf } from "./posterior.js";

export interface Decoded extends StateProbabilities {
  /** The most probable path as a whole, from 1, at the posterior mean of the parameters. */
  readonly path: number[];
  /** Whether the hidden chain carried on from the old data. Absent for a mixture, which has no chain. */
  readonly continued?: boolean;
  readonly notes: string[];
}

/** Averages P(z_t | new data, parameters) over the draws. The new data do not revise the parameters. */
export function decode<State>(
  model: Model<State>,
  source: Source,
  data: AnyData,
  options: NewDataOptions = {},
): Decoded {
  checkNewData("decode", data, options);
  const { likeliest, notes } = posteriorOf("decode", model, source, options.draws ?? 1000);
  const fresh = onData("decode", likeliest.structure, data);
  // Sequences that start afresh are decoded in one pass.
  const parts = options.continue
    ? joinedSequences(likeliest.structure, fresh, true)
    : [{ whole: fresh, positions: fresh.layout.positions }];
  const [probabilities, path] = [new Array<number[]>(fresh.length), new Array<number>(fresh.length)];
  for (const { whole, positions } of parts) {
    const own = decodeEnd(whole, positions.length, likeliest);
    for (const [step, position] of positions.entries())
      [probabilities[position], path[position]] = [own.probabilities[step], own.path[step]];
  }
  const join = describeJoin(likeliest.structure, parts);
  const mostProbable = probabilities.map((row) => argMax(row) + 1);
  return { probabilities, mostProbable, path, ...join, notes: [...notes, ...join.notes] };
}

/** The last `length` steps of a trellis. */
function decodeEnd(structure: Structure, length: number, group: Group): Pick<Decoded, "probabilities" | "path"> {
  const K = structure.process.states;
  const first = structure.length - length;
  const [single, total] = [new Float64Array(structure.length * K), new Float64Array(length * K)];
  let used = 0;
  for (const parameters of group.draws) {
    // Under a sparse prior a stored probability may be exactly 0, and such a draw has nothing to say of these data.
    if (structure.forward(parameters).logLikelihood === -Infinity) continue;
    structure.probabilities(parameters, "smoothed", single);
    for (let cell = 0; cell < total.length; cell++) total[cell] += single[first * K + cell];
    used++;
  }
  const mean = group.mean();
  structure.possibleForward(used > 0 ? mean : group.draws[0]);
  const path = structure.statesOf(bestPath(structure.trellis(mean)).path).subarray(first);
  return {
    probabilities: arrayOf(length, (t) => arrayOf(K, (k) => total[t * K + k] / used)),
    path: Array.from(path, (state) => state + 1),
  };
}
