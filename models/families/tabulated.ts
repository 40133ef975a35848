/** What the discrete families share: each distinct observation is evaluated once a sweep, and then looked up. */

import type { Distribution } from "../../src/distributions/distribution.js";
import { clearedTallies } from "../../src/numerics/scratch.js";
import type { Random } from "../../src/random.js";
import type { Field } from "../parameters/field.js";
import { type Scan, stepByEntry } from "../parameters/scan.js";
import type { ValuePrior } from "../parameters/value-prior.js";
import type { Observed } from "./family.js";

/** How often each state emitted each distinct observation. */
export interface Frequencies<Outcome> {
  readonly outcomes: readonly Outcome[];
  count(outcome: number, state: number): number;
}

/** The code of a missing step. Outcome i has code i + 1. */
const MISSING = 0;

/** Numbers the distinct keys. `keyAt` gives undefined for a missing step. */
export function encode<Outcome>(
  length: number,
  keyAt: (step: number) => unknown,
  outcomeAt: (step: number) => Outcome,
): { codes: Int32Array; outcomes: Outcome[] } {
  const [codes, outcomes, codeOf] = [new Int32Array(length), [] as Outcome[], new Map<unknown, number>()];
  for (let step = 0; step < length; step++) {
    const key = keyAt(step);
    if (key === undefined) continue;
    let code = codeOf.get(key);
    if (code === undefined) {
      code = outcomes.push(outcomeAt(step));
      codeOf.set(key, code);
    }
    codes[step] = code;
  }
  return { codes, outcomes };
}

export function tabulated<Parameters, Outcome>(
  { codes, outcomes }: { codes: Int32Array; outcomes: readonly Outcome[] },
  states: number,
  logMass: (parameters: Parameters, outcome: Outcome, state: number) => number,
  /** Functions of an outcome to cluster by. */
  features: (random: Random) => ((outcome: Outcome) => number)[],
): Observed<Parameters, Frequencies<Outcome>> {
  const emptyTable = (): Float64Array => new Float64Array((outcomes.length + 1) * states);
  const frequencies = (table: Float64Array): Frequencies<Outcome> => ({
    outcomes,
    count: (outcome, state) => table[(outcome + 1) * states + state],
  });
  return {
    isMissing: (step) => codes[step] === MISSING,
    emissions(parameters) {
      const logTable = emptyTable();
      outcomes.forEach((outcome, index) => {
        for (let k = 0; k < states; k++) logTable[(index + 1) * states + k] = logMass(parameters, outcome, k);
      });
      return { kind: "table", states, codes, logTable };
    },
    tally: (_, path) => frequencies(countCodes(codes, path, states, emptyTable())),
    hasExactWeights: true,
    weightedTally: (_, weights) => frequencies(weighCodes(codes, weights, states, emptyTable())),
    features: (random) =>
      features(random).map((feature) => {
        const byCode = [Number.NaN, ...outcomes.map(feature)];
        return new Float64Array(codes.length).map((_, t) => byCode[codes[t]]);
      }),
  };
}

/** Adds to `table`, at code × K + k, the weights that the steps with each code have in each state. */
export function weighCodes(
  codes: Int32Array,
  weights: Float64Array,
  states: number,
  table: Float64Array,
): Float64Array {
  for (let t = 0, cell = 0; t < codes.length; t++)
    for (let at = codes[t] * states, stop = at + states; at < stop; at++) table[at] += weights[cell++];
  return table;
}

/** The same for a path, into an empty table. */
export function countCodes(codes: Int32Array, path: Uint16Array, states: number, table: Float64Array): Float64Array {
  const tallies = clearedTallies(table.length);
  for (let t = 0; t < codes.length; t++) tallies[codes[t] * states + path[t]]++;
  table.set(tallies.subarray(0, table.length));
  return table;
}

/** The sum of `term` over the observations of a state. */
export function totalOf<Outcome>(
  { outcomes, count }: Frequencies<Outcome>,
  state: number,
  term: (outcome: Outcome) => number,
): number {
  return outcomes.reduce((total, outcome, index) => total + count(index, state) * term(outcome), 0);
}

/** The scan of a family with one field, whose conjugate `law` has two parameters that each gain one of the `totals`. */
export function scanOfTotals<Parameters, Outcome>(
  field: Field,
  parametersOf: (prior: ValuePrior) => number[] | undefined,
  law: (first: number, second: number) => Distribution,
  totals: (frequencies: Frequencies<Outcome>, state: number) => readonly number[],
): Scan<Parameters, Frequencies<Outcome>> {
  const step = stepByEntry<Parameters, Frequencies<Outcome>>(field, (prior, k) => {
    const parameters = parametersOf(prior as ValuePrior);
    if (!parameters) return undefined;
    return (entry, frequencies) => {
      const [first, second] = totals(frequencies, k).map((total, i) => parameters[i] + total);
      return law(first, second).logDensity(entry as number);
    };
  });
  return { steps: { [field.name]: step } };
}
