/**
 * Guesses how the parameters of a traced mixture or HMM change when two of its states trade places.
 *
 * Where all the coordinates are equal, such a swap changes nothing. There, the gradient of a random weighted sum of the
 * densities and probabilities of the trellis has the same entries whether or not the weights are swapped, only in
 * another order, which is that of the swap. So it does not matter how the parameters are named or nested.
 */
import { bisector } from "d3-array";
import { compile } from "../../src/autodiff/compile/program.js";
import { constrainTraced } from "../../src/autodiff/constrain.js";
import { addendsOf, constant, createNode, input, type Routine } from "../../src/autodiff/graph.js";
import { flatten } from "../../src/autodiff/traced.js";
import type { Support } from "../../src/distributions/distribution.js";
import { arrayOf, range, sum } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import { coordinatesOf } from "../../src/transforms.js";
import { swapping } from "../parameters/labels.js";
import type { Entry, Values } from "../prior/entries.js";
import { cursorOver } from "./gradient.js";
import type { Likelihood, Tensors } from "./likelihood.js";
import { TrellisRoutine } from "./trellis-routine.js";

/** A map of unconstrained positions that undoes itself. */
export type Swap = (position: readonly number[]) => number[];

type Rows = readonly (readonly number[])[];

/** 0 is the only value that a change of sign keeps, but a parameter that multiplies another has no slope there. */
const LEVELS = [0, 0.37];

/** Coordinates that belong together. A simplex's last log ratio is always 0, and is a slot without a coordinate. */
interface Part {
  readonly size: number;
  readonly isSimplex: boolean;
}

/** Each guess has, for every state but the first, its swap with the first. None is sure to be a symmetry. */
export function guessSwaps(entries: readonly Entry[], example: Values, likelihood: Likelihood): Swap[][] {
  const parts = entries.flatMap(({ given }) => partsOf(given(example).support));
  const position = input(sum(parts.map(({ size }) => size)), true);
  const [cursor, values] = [cursorOver(position), {} as Tensors];
  for (const { name, given } of entries)
    values[name] = constrainTraced(given(values as Values).support, example[name], cursor);
  const node = addendsOf(flatten(likelihood(values))).find(
    (term) => term.kind === "routine" && term.routine instanceof TrellisRoutine,
  );
  if (node?.kind !== "routine") return [];
  const probe = new Probe(node.routine as TrellisRoutine);
  const weighted = createNode({ kind: "routine", routine: probe }, 1, node.args);
  const program = compile([position], [{ node: weighted, weight: constant([1]) }]);

  const { states } = probe.trellis;
  const mayFlip = parts.flatMap(({ size, isSimplex }) => arrayOf(size + Number(isSimplex), () => !isSimplex));
  return LEVELS.map((level) => {
    program.input.set(parts.flatMap(({ size, isSimplex }) => arrayOf(size, () => (isSimplex ? 0 : level))));
    const [before, ...swapped] = range(states).map((state) => {
      probe.order = swapping(states, 0, state);
      program.run();
      return toSlots(parts, Array.from(program.gradient), (others) => -sum(others));
    });
    return swapped.map((after) => {
      const [same, opposite] = [before, before.map((slope) => -slope)].map((wanted) =>
        matchRows([after], [wanted], ([slope]) => 1e-9 * Math.abs(slope)),
      );
      const flips = same.map((source, slot) => source < 0 && opposite[slot] >= 0 && mayFlip[slot]);
      return (at: readonly number[]): number[] => {
        const slots = toSlots(parts, at, () => 0);
        return fromSlots(
          parts,
          slots.map((own, slot) => (flips[slot] ? -slots[opposite[slot]] : (slots[same[slot]] ?? own))),
        );
      };
    });
  });
}

/**
 * For each column of `wanted`, a column of `among` with the same values to within `tolerance` of that column, or -1. It
 * prefers its own place.
 */
export function matchRows(among: Rows, wanted: Rows, tolerance: (values: number[]) => number): number[] {
  const columns = range(among[0].length);
  const allowed = columns.map((column) => tolerance(wanted.map((row) => row[column])));
  const fits = (source: number, column: number): boolean =>
    among.every((row, at) => Math.abs(row[source] - wanted[at][column]) <= allowed[column]);
  const free = columns.filter((column) => !fits(column, column) && Number.isFinite(among[0][column]));
  free.sort((a, b) => among[0][a] - among[0][b]);
  const search = bisector((source: number) => among[0][source]);
  return columns.map((column) => {
    if (fits(column, column)) return column;
    const [least, most] = [wanted[0][column] - allowed[column], wanted[0][column] + allowed[column]];
    let at = search.left(free, least);
    while (among[0][free[at]] <= most && !fits(free[at], column)) at++;
    return among[0][free[at]] <= most ? free.splice(at, 1)[0] : -1;
  });
}

function partsOf(support: Support): Part[] {
  if (support.kind === "array") return support.items.flatMap(partsOf);
  return [{ size: coordinatesOf("", support).length, isSimplex: support.kind === "simplex" }];
}

function toSlots(parts: readonly Part[], values: readonly number[], last: (others: number[]) => number): number[] {
  let at = 0;
  return parts.flatMap(({ size, isSimplex }) => {
    const own = arrayOf(size, () => values[at++]);
    return isSimplex ? [...own, last(own)] : own;
  });
}

function fromSlots(parts: readonly Part[], slots: readonly number[]): number[] {
  let at = 0;
  return parts.flatMap(({ size, isSimplex }) => {
    const own = arrayOf(size, () => slots[at++]);
    const last = isSimplex ? slots[at++] : 0;
    return own.map((value) => value - last);
  });
}

/** Takes the inputs of a trellis, and passes a fixed random weight back to each, with the states in some `order`. */
class Probe implements Routine {
  order: readonly number[] = [];
  private readonly ofStep: number[];
  private readonly ofState: number[];
  private readonly ofStart: number[];
  private readonly ofMove: number[];

  constructor(readonly trellis: TrellisRoutine) {
    const { states, layout } = trellis;
    const { uniform } = createRandom(0);
    [this.ofStep, this.ofState, this.ofStart, this.ofMove] = [layout.positions.length, states, states, states ** 2].map(
      (count) => arrayOf(count, uniform),
    );
  }

  forward(): void {}

  backward(...[, , , [densities, starts, moves]]: Parameters<Routine["backward"]>): void {
    const { order, ofStep } = this;
    const { states, moves: varying } = this.trellis;
    // Each of these has a run of values for each state: one for each observation, or each sequence, or just one.
    const addRuns = (into: Float64Array | undefined, weights: readonly number[]): void =>
      into?.forEach((_, at) => {
        const run = into.length / states;
        into[at] += weights[order[Math.floor(at / run)]] * ofStep[at % run];
      });
    addRuns(densities, this.ofState);
    addRuns(starts, this.ofStart);
    for (let edge = 0; moves && edge < states * states; edge++) {
      const weight = this.ofMove[order[Math.floor(edge / states)] * states + order[edge % states]];
      if (!varying) moves[edge] += weight;
      else {
        const { offset, stride } = varying.entries[edge];
        for (const row of varying.rows) moves[offset + row * stride] += weight * ofStep[row];
      }
    }
  }
}
