/**
 * The labelled segmentations of one sequence. A segment is laid in two moves: the automaton reads its label, and then
 * its length is chosen. So a token costs states × (labels + lengths), where the trellis engine, whose moves take one
 * step each and have fixed weights, would need states × labels × lengths.
 */
import { InputError } from "../../src/errors.js";
import type { Arc, Lattice } from "../../src/trellis/lattice.js";
import type { Segment } from "../tags.js";
import type { Automaton } from "./automaton.js";

/** A pass keeps four tables of this many doubles at most. */
const MAX_CELLS = 60_000_000;

/**
 * Scores lie in one table. It begins with a row of entries for each token, which scores a segment that starts there.
 * Then, for each last token and each length, it has a row of classes: the entries that are short enough for segment
 * features to be paired with them.
 */
export class SegmentShape {
  readonly classes: number;
  /** Per state. */
  readonly classOf: Int32Array;
  /** Per class. */
  readonly labelOf: Int32Array;
  readonly maxLength: Int32Array;
  /** The number of earlier labels that a score can depend on. */
  readonly order: number;
  /** Per state: the moves into it, as indices of `entryOf`. */
  private readonly movesInto: number[][];
  private readonly longest: number;

  constructor(
    readonly automaton: Automaton,
    maxLengths: readonly number[],
    segmentOrder = 0,
  ) {
    const { states, entries, entryOf, stateAfter, labels } = automaton;
    this.classes = automaton.countUpTo(segmentOrder + 1);
    this.classOf = states.map((entry) => automaton.fired(entry).find((fired) => fired < this.classes) as number);
    this.labelOf = Int32Array.from({ length: this.classes }, (_, entry) => automaton.labelOf(entry));
    this.maxLength = this.labelOf.map((label) => Math.min(maxLengths[label], MAX_CELLS));
    this.longest = this.maxLength.reduce((a, b) => Math.max(a, b));
    this.order = entries[entries.length - 1].length - 1;
    this.movesInto = Array.from(states, () => []);
    for (let move = 0; move < states.length * labels; move++) this.movesInto[stateAfter[entryOf[move]]].push(move);
  }

  lengths(tokens: number): number {
    return Math.min(this.longest, tokens);
  }

  /** Where the rows of classes begin. */
  firstSegmentCell(tokens: number): number {
    return tokens * this.automaton.entries.length;
  }

  cells(tokens: number): number {
    const cells = this.firstSegmentCell(tokens) + tokens * this.lengths(tokens) * this.classes;
    if (cells <= MAX_CELLS) return cells;
    throw new InputError(
      `A sequence of ${tokens} tokens needs ${cells} scores, and the limit is ${MAX_CELLS}. ` +
        "Split it, or lower order or maxLength.",
    );
  }

  /** Each token has a vertex for each state in which a segment begins there, and then one for each in which one ends. */
  lattice(tokens: number, scores: Float64Array): Lattice<SegmentArc> {
    const { labels, entryOf, entries } = this.automaton;
    const [states, lengths, firstSegment] = [this.classOf.length, this.lengths(tokens), this.firstSegmentCell(tokens)];
    const arc = { from: 0, logWeight: 0, cell: 0, start: 0, end: 0, label: 0 };
    const aim = (from: number, cell: number): SegmentArc => {
      arc.from = from;
      arc.cell = cell;
      arc.logWeight = cell < 0 ? 0 : scores[cell];
      return arc;
    };
    return {
      vertices: tokens === 0 ? 1 : 2 + 2 * states * tokens,
      arcsInto: (vertex, visit) => {
        const t = Math.floor((vertex - 1) / (2 * states));
        const row = 1 + 2 * states * t;
        const state = (vertex - row) % states;
        arc.label = -1;
        if (t === tokens) for (let last = 0; last < states; last++) visit(aim(row - states + last, -1));
        else if (vertex >= row + states) {
          const kind = this.classOf[state];
          arc.label = this.labelOf[kind];
          arc.end = t + 1;
          for (let d = 0; d <= t && d < this.maxLength[kind]; d++) {
            arc.start = t - d;
            visit(aim(row - 2 * states * d + state, firstSegment + (t * lengths + d) * this.classes + kind));
          }
        } else if (t > 0) {
          for (const move of this.movesInto[state])
            visit(aim(row - states + Math.floor(move / labels), t * entries.length + entryOf[move]));
        } else if (state < labels) visit(aim(0, state));
      },
    };
  }
}

/** Only an arc that chooses a length lays a segment. The others have the label -1. */
export interface SegmentArc extends Arc, Segment<number> {
  /** Where its score lies, or -1 on the arcs that close the sequence. */
  readonly cell: number;
}

export function segmentsOfArcs(arcs: readonly SegmentArc[]): Segment<number>[] {
  return arcs.filter(({ label }) => label >= 0);
}
