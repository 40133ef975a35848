/** Arranges a user's observations as the steps of a trellis: sequence after sequence, or a part of them. */
import { InputError, isList, show } from "../../src/errors.js";
import { describeObservation } from "../../src/provenance.js";
import { forEachSequence } from "../../src/trellis/trellis.js";
import type { Previous } from "../families/family.js";
import { isAbsent } from "../families/observations.js";

export interface Layout {
  /** The position in `y` of each step. */
  readonly positions: Int32Array;
  readonly ends: Int32Array;
  /** Its sequences are runs cut from longer ones, so they start and stop anywhere. */
  readonly isExcerpt: boolean;
  /** Follows the whole data, in an excerpt too. */
  readonly previous: Previous;
  /** The label of each sequence of the whole data, if they were given any. */
  readonly labels?: readonly (string | number)[];
}

export type SequenceLabels = ArrayLike<string | number | null>;

/** Observations with the same label form one sequence, in the order in which they come, wherever they stand. */
export function layoutOf(length: number, labels?: SequenceLabels): Layout {
  const positions = new Int32Array(length);
  if (labels === undefined) {
    for (let step = 0; step < length; step++) positions[step] = step;
    const ends = length > 0 ? Int32Array.of(length) : new Int32Array(0);
    return { positions, ends, isExcerpt: false, previous: (position) => position - 1 };
  }
  if (!isList(labels))
    throw new InputError(`sequence takes an array with a label for each observation, but got ${show(labels)}.`);
  if (labels.length !== length)
    throw new InputError(`sequence has ${labels.length} labels, but y has ${length} observations.`);

  const next = new Map<unknown, number>();
  for (let position = 0; position < length; position++) {
    if (isAbsent(labels[position]))
      throw new InputError(`The sequence label of ${describeObservation(labels, position)} is missing.`);
    next.set(labels[position], (next.get(labels[position]) ?? 0) + 1);
  }
  const ends: number[] = [];
  for (const [label, size] of next) {
    next.set(label, ends.at(-1) ?? 0);
    ends.push((ends.at(-1) ?? 0) + size);
  }
  for (let position = 0; position < length; position++) {
    const step = next.get(labels[position]) as number;
    positions[step] = position;
    next.set(labels[position], step + 1);
  }
  const before = new Int32Array(length);
  positions.forEach((position, step) => {
    before[position] = labels[positions[step - 1]] === labels[position] ? positions[step - 1] : -1;
  });
  return {
    positions,
    ends: Int32Array.from(ends),
    isExcerpt: false,
    previous: (position) => before[position],
    labels: [...next.keys()] as (string | number)[],
  };
}

export function isInOrder({ positions }: Layout): boolean {
  return positions.every((position, step) => position === step);
}

/** Rearranges rows of `width` values, one for each step, into the order of `y`. */
export function inDataOrder<Rows extends Float64Array | Uint16Array>(
  { positions }: Layout,
  rows: Rows,
  width: number,
): Rows {
  const ordered = rows.slice() as Rows;
  for (let step = 0; step < positions.length; step++)
    for (let k = 0; k < width; k++) ordered[positions[step] * width + k] = rows[step * width + k];
  return ordered;
}

const RUNS_PER_EXCERPT = 20;

/** At most `limit` steps, in evenly spread runs, or singly if order does not matter. `phase`, in [0, 1), shifts them. */
export function excerptOf(layout: Layout, limit: number, isSequential: boolean, phase: number): Layout {
  const { length } = layout.positions;
  if (length <= limit) return layout;
  const runs = isSequential ? Math.min(RUNS_PER_EXCERPT, limit) : limit;
  const [runLength, spacing] = [Math.floor(limit / runs), length / runs];
  const isEnd = new Uint8Array(length + 1);
  forEachSequence(layout.ends, (_, end) => {
    isEnd[end] = 1;
  });

  const [positions, ends] = [[] as number[], [] as number[]];
  for (let run = 0; run < runs; run++) {
    // Steps of the golden ratio keep the runs from locking on to a period in the data.
    const offset = ((phase + run * 0.6180339887498949) % 1) * (spacing - runLength);
    const first = Math.floor(run * spacing + offset);
    for (let step = first; step < first + runLength; step++) {
      positions.push(layout.positions[step]);
      if (isSequential && (isEnd[step + 1] || step === first + runLength - 1)) ends.push(positions.length);
    }
  }
  return {
    ...layout,
    positions: Int32Array.from(positions),
    ends: Int32Array.from(isSequential ? ends : [positions.length]),
    isExcerpt: isSequential,
  };
}
