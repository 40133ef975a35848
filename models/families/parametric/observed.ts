/** The observations of a family that is given by its distribution. With no sufficient statistics, a state keeps its rows. */

import type { RowDensities, Selection } from "../../../src/autodiff/compile/rowwise.js";
import { arrayOf } from "../../../src/numerics/arrays.js";
import { once } from "../../../src/numerics/once.js";
import type { Path } from "../../../src/trellis/transitions.js";
import type { ParameterValues } from "../../parameters/field.js";
import type { Observed } from "../family.js";
import { countCodes, encode, weighCodes } from "../tabulated.js";
import type { Law } from "./law.js";
import { featuresOf } from "./values.js";

/** The rows of each state. */
export interface Samples {
  readonly densities: RowDensities;
  /** The observations that the selections index; for vectors, their first coordinate. */
  readonly y: Float64Array;
  readonly selections: readonly Selection[];
  /** The total weight of each selection. */
  counts(): readonly number[];
}

/** The sum of `term` over the rows of a state. */
export function totalOver({ y, selections }: Samples, state: number, term: (value: number) => number): number {
  const { rows, weights, stride, offset } = selections[state];
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    const weight = weights ? weights[rows[i] * stride + offset] : 1;
    if (weight !== 0) total += weight * term(y[rows[i]]);
  }
  return total;
}

function weightedSamples(
  densities: RowDensities,
  y: Float64Array,
  rows: Int32Array,
  weights: Float64Array,
  states: number,
): Samples {
  const counts = once(() =>
    arrayOf(states, (k) => {
      let count = 0;
      for (let i = 0; i < rows.length; i++) count += weights[rows[i] * states + k];
      return count;
    }),
  );
  return { densities, y, counts, selections: arrayOf(states, (offset) => ({ rows, weights, stride: states, offset })) };
}

function samplesOfPath(
  densities: RowDensities,
  y: Float64Array,
  rows: Int32Array,
  path: Path,
  states: number,
): Samples {
  const next = new Int32Array(states + 1);
  for (let i = 0; i < rows.length; i++) next[path[rows[i]] + 1]++;
  const counts = Array.from(next.subarray(1));
  for (let k = 0; k < states; k++) next[k + 1] += next[k];
  const sorted = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) sorted[next[path[rows[i]]]++] = rows[i];
  const selections = counts.map((count, k) => ({
    rows: sorted.subarray(next[k] - count, next[k]),
    stride: 0,
    offset: 0,
  }));
  return { densities, y, counts: () => counts, selections };
}

const presentRows = (y: Float64Array): Int32Array =>
  new Int32Array(y.length).map((_, t) => t).filter((t) => !Number.isNaN(y[t]));

/** `ys` has a column for each coordinate, and `inputsOf` gives the inputs of a state's density. */
export function observeRows(
  law: Law,
  ys: readonly Float64Array[],
  covariates: readonly Float64Array[],
  states: number,
  inputsOf: (parameters: ParameterValues, state: number) => number[],
): Observed<ParameterValues, Samples> {
  const [y] = ys;
  // Counts with no covariates take few values, and each is then evaluated once. Row 0 of their table is missing.
  const table =
    law.range.isInteger && covariates.length === 0
      ? encode(
          y.length,
          (t) => (Number.isNaN(y[t]) ? undefined : y[t]),
          (t) => y[t],
        )
      : undefined;
  const values = table ? Float64Array.from([Number.NaN, ...table.outcomes]) : y;
  const [densities, rows] = [law.rowwise(table ? [values] : [...ys, ...covariates]), presentRows(values)];
  const fillerOf = (parameters: ParameterValues): ((from: number, to: number, out: Float64Array) => void) => {
    const inputs = arrayOf(states, (k) => inputsOf(parameters, k));
    return (from, to, out) => {
      for (let k = 0; k < states; k++) densities.fill(inputs[k], from, to, out, states, k);
    };
  };
  const common = {
    isMissing: (step: number) => Number.isNaN(y[step]),
    hasExactWeights: true,
    features: featuresOf.bind(undefined, law.range, ys, covariates),
  };
  if (!table)
    return {
      ...common,
      emissions: (parameters) => ({ kind: "general", states, fill: fillerOf(parameters) }),
      tally: (_, path) => samplesOfPath(densities, y, rows, path, states),
      weightedTally: (_, weights) => weightedSamples(densities, y, rows, weights, states),
    };

  const { codes } = table;
  const emptyTable = (): Float64Array => new Float64Array(values.length * states);
  return {
    ...common,
    emissions(parameters) {
      const logTable = emptyTable();
      fillerOf(parameters)(0, values.length, logTable);
      return { kind: "table", states, codes, logTable };
    },
    tally: (_, path) => weightedSamples(densities, values, rows, countCodes(codes, path, states, emptyTable()), states),
    weightedTally: (_, weights) =>
      weightedSamples(densities, values, rows, weighCodes(codes, weights, states, emptyTable()), states),
  };
}
