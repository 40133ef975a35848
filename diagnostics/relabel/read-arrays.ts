/** Checks the plain arrays of another sampler, and puts them in the form that the methods read. */
import { variableName } from "../../src/draws.js";
import { checkInteger, InputError, isList, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import type { StateParameters } from "./shape.js";

export type Nested = number | ArrayLike<Nested>;

/** A label is stored in two bytes. */
const MOST_LABELS = 2 ** 16 - 1;

export function listOf(name: string, value: unknown, length?: number, of = "entries"): ArrayLike<unknown> {
  if (!isList(value) || value.length === 0)
    throw new InputError(`${name} must be an array of ${of}, but is ${show(value)}.`);
  if (length !== undefined && value.length !== length)
    throw new InputError(`${name} has ${value.length} ${of}, but should have ${length}.`);
  return value;
}

export function numberOf(name: () => string, value: unknown): number {
  if (typeof value === "number" && !Number.isNaN(value)) return value;
  throw new InputError(`${name()} must be a number, but is ${show(value)}.`);
}

/** Each parameter is [draw][state], and a state's value a number or an array. The first draw sets the shapes. */
export function readParameters(
  parameters: Readonly<Record<string, unknown>>,
  draws: number,
  states: number,
): StateParameters {
  const names: string[] = [];
  const values = arrayOf(states, (): Float64Array[] => []);
  const read = (name: string, at: number[], entries: unknown[]): void => {
    const where = (index: number): string =>
      `parameters.${name}${[Math.floor(index / states), index % states, ...at].map((step) => `[${step}]`).join("")}`;
    if (isList(entries[0])) {
      const { length } = entries[0];
      const lists = entries.map((entry, index) => listOf(where(index), entry, length));
      for (let item = 0; item < length; item++)
        read(
          name,
          [...at, item],
          lists.map((list) => list[item]),
        );
      return;
    }
    const numbers = entries.map((entry, index) => numberOf(() => where(index), entry));
    names.push(variableName(name, at));
    for (const [state, own] of values.entries())
      own.push(new Float64Array(draws).map((_, draw) => numbers[draw * states + state]));
  };
  for (const [name, all] of Object.entries(parameters)) {
    const rows = Array.from(listOf(`parameters.${name}`, all, draws, "draws"), (row, draw) =>
      Array.from(listOf(`parameters.${name}[${draw}]`, row, states, "states")),
    );
    read(name, [], rows.flat());
  }
  return { names, values };
}

export interface Allocations {
  /** From 0. */
  readonly labels: Uint16Array[];
  readonly firstLabel: number;
  readonly states: number;
}

/** Labels count from 1 if none is 0. Where that could be a state that is never used, the caller has to say. */
export function readAllocations(
  all: unknown,
  known: { draws?: number; states?: number; firstLabel?: number },
): Allocations {
  const rows = listOf("allocations", all, known.draws, "draws");
  const { length } = listOf("allocations[0]", rows[0], undefined, "observations");
  let [least, most] = [Infinity, -Infinity];
  const labels = Array.from(rows, (row, draw) => {
    const given = listOf(`allocations[${draw}]`, row, length, "observations");
    const own = new Uint16Array(length);
    for (let i = 0; i < length; i++) {
      own[i] = typeof given[i] === "number" ? (given[i] as number) : 0;
      if (own[i] !== given[i]) checkInteger(`allocations[${draw}][${i}]`, given[i], 0, MOST_LABELS);
      least = Math.min(least, own[i]);
      most = Math.max(most, own[i]);
    }
    return own;
  });
  if (known.firstLabel === undefined && least > 0 && most < (known.states ?? 0))
    throw new InputError(
      `The allocations run from ${least} to ${most}. Say by firstLabel whether they count from 0 or 1.`,
    );
  const firstLabel = checkInteger("firstLabel", known.firstLabel ?? Math.min(least, 1), 0, 1);
  const states = known.states ?? most - firstLabel + 1;
  if (least < firstLabel || most >= firstLabel + states)
    throw new InputError(
      `The allocations run from ${least} to ${most}, but there are ${states} states, from ${firstLabel}.`,
    );
  if (firstLabel === 1) for (const own of labels) for (let i = 0; i < length; i++) own[i]--;
  return { labels, firstLabel, states };
}

/** Rounded files still sum to 1 within this. */
const ROUNDING = 0.02;

/** Reads [observation][state] into `out`. */
export function readProbabilities(name: string, table: unknown, states: number, out: Float64Array): Float64Array {
  const rows = listOf(name, table, out.length / states, "observations");
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i] as ArrayLike<number>;
    let total = row?.length === states ? 0 : Number.NaN;
    for (let k = 0; k < states && total >= 0; k++) {
      out[i * states + k] = row[k];
      total += typeof row[k] === "number" && row[k] >= 0 ? row[k] : Number.NaN;
    }
    if (!(Math.abs(total - 1) <= ROUNDING))
      throw new InputError(`${name}[${i}] must be ${states} probabilities that sum to 1, but is ${show(row)}.`);
  }
  return out;
}

/** Numbers or vectors, as y[dimension][observation]. null and NaN are missing. */
export function readObservations(y: unknown, observations: number): Float64Array[] {
  const rows = Array.from(listOf("y", y, observations || undefined, "observations"), (row) =>
    isList(row) ? row : [row],
  );
  const dimensions = rows.reduce((most, { length }) => Math.max(most, length), 0);
  return arrayOf(dimensions, (d) =>
    Float64Array.from(rows, (row, i) => {
      const value = row[d] ?? Number.NaN;
      if (typeof value === "number") return value;
      throw new InputError(`y[${i}] must be a number or an array of numbers, but holds ${show(value)}.`);
    }),
  );
}
