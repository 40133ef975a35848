/** Columns of observations that are independent given the state, each with a family and parameters of its own. */
import { range } from "../../src/numerics/arrays.js";
import { once } from "../../src/numerics/once.js";
import type { Random } from "../../src/random.js";
import { type Emissions, fillLogDensities } from "../../src/trellis/emissions.js";
import { type Components, type Observed, roughFit } from "../families/family.js";
import type { ParameterValues } from "../parameters/field.js";

/** A column's family, bound to its data. Its fields have the column's name in front. */
export interface Column {
  /** Absent for a plain `y`. */
  readonly name?: string;
  readonly components: Components<ParameterValues>;
}

/** All the columns as one part. */
export type Emission = Pick<Components<ParameterValues>, "fields" | "conditionals" | "maximise">;

/** The statistics of each of several columns, which may wait until they are asked for. */
export type ColumnStatistics = readonly (() => unknown)[];

/** Starting values cluster this many columns at most, picked afresh for each attempt. */
const MOST_CLUSTERED = 40;
/** The states may show in one column and be blurred by the others, so this share of the attempts looks at just one. */
const SHARE_ALONE = 0.3;

/** Its statistics are those of the one column, or else `ColumnStatistics`. */
export function jointEmission(columns: readonly Column[]): Emission {
  if (columns.length === 1) return columns[0].components;
  const conditionals = columns.flatMap(({ components }, index) =>
    Object.entries(components.conditionals).map(([name, own]): [string, typeof own] => [
      name,
      { ...own, draw: (parameters, all, context) => own.draw(parameters, (all as ColumnStatistics)[index](), context) },
    ]),
  );
  return {
    fields: columns.flatMap(({ components }) => components.fields),
    conditionals: Object.fromEntries(conditionals),
    maximise(current, all, floor) {
      const maxima = columns.map(({ components }, c) =>
        components.maximise(current, (all as ColumnStatistics)[c](), floor),
      );
      return {
        parameters: merged(
          current,
          maxima.map(({ parameters }) => parameters),
        ),
        isDegenerate: maxima.some(({ isDegenerate }) => isDegenerate),
      };
    },
  };
}

function merged(current: ParameterValues, parts: readonly ParameterValues[]): ParameterValues {
  const all = { ...current };
  for (const part of parts) Object.assign(all, part);
  return all;
}

/** A step is missing only if it is missing in every column. */
export function jointObserved(
  columns: readonly Column[],
  all: readonly Observed<ParameterValues>[],
): Observed<ParameterValues> {
  if (all.length === 1) return all[0];
  return {
    isMissing: (step) => all.every((own) => own.isMissing(step)),
    emissions: (parameters) => sumOfEmissions(all.map((own) => own.emissions(parameters))),
    tally: (parameters, path, random): ColumnStatistics =>
      all.map((own) => {
        const statistics = own.tally(parameters, path, random);
        return () => statistics;
      }),
    weightedTally: (parameters, weights): ColumnStatistics =>
      all.map((own) => once(() => own.weightedTally(parameters, weights))),
    hasExactWeights: all.every(({ hasExactWeights }) => hasExactWeights),
    features: (random) => someColumns(all.length, random).flatMap((column) => all[column].features(random)),
    roughFit: (parameters, weights, random) =>
      merged(
        parameters,
        all.map((own, c) => roughFit(columns[c].components, own, parameters, weights, random)),
      ),
  };
}

function someColumns(count: number, random: Random): number[] {
  const wanted = random.uniform() < SHARE_ALONE ? 1 : Math.min(count, MOST_CLUSTERED);
  const left = range(count);
  return range(wanted).map(() => left.splice(random.integer(left.length), 1)[0]);
}

/** The product of the densities. It is taken in logarithms, so that no number of them can underflow. */
export function sumOfEmissions([first, ...rest]: readonly Emissions[]): Emissions {
  if (rest.length === 0) return first;
  const { states } = first;
  let block = new Float64Array(0);
  const fill = (from: number, to: number, out: Float64Array): void => {
    const cells = (to - from) * states;
    fillLogDensities(first, from, to, out);
    for (const emissions of rest) {
      if (emissions.kind === "table") addRows(emissions.logTable, emissions.codes, states, from, to, out);
      else {
        if (block.length < cells) block = new Float64Array(cells);
        fillLogDensities(emissions, from, to, block);
        for (let cell = 0; cell < cells; cell++) out[cell] += block[cell];
      }
    }
  };
  return { kind: "general", states, fill };
}

function addRows(
  table: Float64Array,
  codes: Int32Array,
  states: number,
  from: number,
  to: number,
  out: Float64Array,
): void {
  for (let t = from, cell = 0; t < to; t++)
    for (let at = codes[t] * states, stop = at + states; at < stop; at++) out[cell++] += table[at];
}
