/** The automaton that remembers just enough of the last labels to know which patterns fire (Cuong et al. 2014). */
import { arrayOf } from "../../src/numerics/arrays.js";

/** Label numbers, oldest first. */
export type Pattern = readonly number[];

/**
 * The entries are the labels and the prefixes of the patterns, shortest first, so entry k is label k. A move from
 * state p by label y reaches the longest entry that ends py, fires it and its suffixes, and leads to `stateAfter` it.
 */
export class Automaton {
  readonly entries: readonly Pattern[];
  /** Per entry: the longest shorter entry that ends it, or -1 for a label. */
  readonly suffix: Int32Array;
  /** Per state: its entry. The state before the first label has none, and is numbered `states.length`. */
  readonly states: Int32Array;
  readonly stateAfter: Int32Array;
  /** The entry that state p reaches by label y, at p × labels + y. */
  readonly entryOf: Int32Array;
  private readonly numbers: Map<string, number>;

  /** The states are the labels, the proper prefixes, and whatever has at most `remembered` labels. */
  constructor(
    readonly labels: number,
    patterns: readonly Pattern[],
    remembered = 1,
  ) {
    const prefixes = patterns.flatMap((pattern) => pattern.map((_, last) => pattern.slice(0, last + 1)));
    const entries = distinctPatterns([...arrayOf(labels, (label) => [label]), ...prefixes]);
    this.entries = entries;
    this.numbers = new Map(entries.map((entry, number) => [entry.join(), number]));
    this.suffix = Int32Array.from(entries, (entry) => this.longestEnding(entry.slice(1)));

    const extended = new Set(entries.map((entry) => entry.slice(0, -1).join()));
    const states: number[] = [];
    this.stateAfter = new Int32Array(entries.length);
    for (const [number, entry] of entries.entries()) {
      const isState = entry.length <= remembered || extended.has(entry.join());
      this.stateAfter[number] = isState ? states.push(number) - 1 : this.stateAfter[this.suffix[number]];
    }
    this.states = Int32Array.from(states);

    // As in Aho and Corasick's matcher, a state moves as its longest suffix does, except into its own extensions.
    this.entryOf = new Int32Array((states.length + 1) * labels);
    for (let y = 0; y < labels; y++) this.entryOf[states.length * labels + y] = y;
    for (const [state, number] of states.entries()) {
      const shorter = number < labels ? states.length : this.stateAfter[this.suffix[number]];
      const key = entries[number].join();
      for (let y = 0; y < labels; y++)
        this.entryOf[state * labels + y] = this.numbers.get(`${key},${y}`) ?? this.entryOf[shorter * labels + y];
    }
  }

  /** The longest entry that ends these labels, or -1 if there are none. */
  longestEnding(labels: Pattern): number {
    for (let from = 0; from < labels.length; from++) {
      const number = this.numbers.get(labels.slice(from).join());
      if (number !== undefined) return number;
    }
    return -1;
  }

  /** The entries that fire with this one, itself included. */
  fired(entry: number): number[] {
    return entry < 0 ? [] : [entry, ...this.fired(this.suffix[entry])];
  }

  /** The entry reached by each label of a sequence. */
  run(labels: readonly number[]): number[] {
    let state = this.states.length;
    return labels.map((label) => {
      const entry = this.entryOf[state * this.labels + label];
      state = this.stateAfter[entry];
      return entry;
    });
  }

  labelOf(entry: number): number {
    return this.entries[entry][this.entries[entry].length - 1];
  }

  /** The number of entries with at most `length` labels. */
  countUpTo(length: number): number {
    return this.entries.findLastIndex((entry) => entry.length <= length) + 1;
  }
}

/** Shortest first, and then in dictionary order. */
export function distinctPatterns(patterns: readonly Pattern[]): Pattern[] {
  const compare = (a: Pattern, b: Pattern): number => {
    const at = a.findIndex((label, index) => label !== b[index]);
    return a.length - b.length || a[at] - b[at];
  };
  return [...new Map(patterns.map((pattern) => [pattern.join(), pattern])).values()].sort(compare);
}
