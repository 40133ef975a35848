/** Hidden states that are known, or known to lie in a set. They count as data: a factor of 0 for each other state. */
import { InputError, isList, show } from "../../src/errors.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { describeObservation } from "../../src/provenance.js";
import type { TabulatedEmissions } from "../../src/trellis/emissions.js";
import { isAbsent } from "../families/observations.js";
import { encode } from "../families/tabulated.js";

/** For each observation its state from 1, an array of the states that it may be in, or a missing value. */
export type KnownStates = ArrayLike<number | string | ArrayLike<number> | null | undefined>;

/** The states, from 0 and in order, that an observation may be in. Undefined if nothing is known of it. */
export function possibleStates(known: KnownStates, position: number, states: number): number[] | undefined {
  const given = known[position];
  if (isAbsent(given) || given === "") return undefined;
  const listed = (isList(given) ? Array.from<unknown>(given) : [given]).map((k) =>
    typeof k === "string" ? Number(k) : k,
  );
  const isState = (k: unknown): boolean => Number.isInteger(k) && (k as number) >= 1 && (k as number) <= states;
  if (listed.length > 0 && listed.every(isState)) return range(states).filter((k) => listed.includes(k + 1));
  throw new InputError(
    `known takes a state from 1 to ${states}, an array of such states, or a missing value, but ` +
      `${describeObservation(known, position)} is ${show(given)}.`,
  );
}

/** The log of that factor, for the steps at these positions. */
export function knownEmissions(known: KnownStates, positions: Int32Array, states: number): TabulatedEmissions {
  const at = (step: number): number[] | undefined => possibleStates(known, positions[step], states);
  const { codes, outcomes } = encode(positions.length, (step) => at(step)?.join(), at);
  const rows = [range(states), ...outcomes].flatMap((set) =>
    arrayOf(states, (k) => (set?.includes(k) ? 0 : -Infinity)),
  );
  return { kind: "table", states, codes, logTable: Float64Array.from(rows) };
}

/** For each state, a text that is the same for two states only if nothing known tells them apart. */
export function marksOf({ logTable, states }: TabulatedEmissions): string[] {
  return arrayOf(states, (k) => logTable.filter((_, cell) => cell % states === k).join());
}

/** What would be known of another path, in the order of the data: its state, or which side of a set it lies on. */
export function revealed(known: KnownStates, path: ArrayLike<number>, states: number): KnownStates {
  return arrayOf(known.length, (position) => {
    const set = possibleStates(known, position, states);
    if (!set || set.length === 1) return set && path[position] + 1;
    return range(states).flatMap((k) => (set.includes(k) === set.includes(path[position]) ? k + 1 : []));
  });
}
