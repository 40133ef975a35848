/** New observations as the steps of a trellis: by themselves, or after the old sequences that they carry on from. */

import { type AnyData, COVARIATE_KEYS } from "../../models/hidden/data.js";
import { type Frame, joinFrames, selectRows } from "../../models/hidden/frame.js";
import { layoutOf } from "../../models/hidden/layout.js";
import { hasMemory } from "../../models/hidden/series.js";
import type { Structure } from "../../models/hidden/structure.js";
import { checkFlag } from "../../samplers/block.js";
import { checkKeys, InputError, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { checkTrellisSize } from "../../src/trellis/forward.js";
import type { PosteriorOptions } from "./posterior.js";

export interface NewDataOptions extends PosteriorOptions {
  /**
   * True if each new sequence carries on from the end of the old one with its label. By default the hidden chain starts
   * afresh, as for a new subject.
   */
  readonly continue?: boolean;
}

/** One new sequence. */
export interface Joined {
  readonly label?: string | number;
  /** The old observations, if it carries on from any, and then the new. */
  readonly whole: Structure;
  /** The old ones alone. */
  readonly before?: Structure;
  /** Where each new observation stands in the new data. */
  readonly positions: Int32Array;
}

/** Checks the arguments of `score` or `decode`. */
export function checkNewData(owner: string, data: AnyData, options: NewDataOptions): void {
  checkKeys(`The new data of ${owner}`, data, ["y", "sequence", "known", ...COVARIATE_KEYS]);
  checkKeys(owner, options, ["draws", "continue"]);
  checkFlag(`"continue" in ${owner}`, options.continue);
}

/** The sequences of `fresh`, which is the model of `old` on the new data. */
export function joinedSequences(old: Structure, fresh: Structure, isContinued = false): Joined[] {
  const { process, layout } = fresh;
  const earlier = isContinued && hasMemory(old) ? predecessors(old, fresh) : [];
  return arrayOf(layout.ends.length, (index) => {
    const [label, positions] = [layout.labels?.[index], stepsOf(fresh, index)];
    const past = earlier[index];
    const rows = selectRows(fresh.frame, positions);
    if (!past) return { label, positions, whole: fresh.on(rows, layoutOf(positions.length)) };
    checkTrellisSize(past.length + positions.length, process.stateOf?.length ?? process.states);
    const frame = joinFrames(selectRows(old.frame, past), rows);
    const upTo = (length: number): Structure => fresh.on(frame, layoutOf(length));
    return { label, positions, whole: upTo(past.length + positions.length), before: upTo(past.length) };
  });
}

function stepsOf({ layout: { positions, ends } }: Structure, index: number): Int32Array {
  return positions.subarray(ends[index - 1] ?? 0, ends[index]);
}

/** For each new sequence, the positions of the old one that it carries on from, if there is one. */
function predecessors(old: Structure, fresh: Structure): (Int32Array | undefined)[] {
  const [labels, wanted] = [old.layout.labels, fresh.layout.labels];
  if (!labels || !wanted) {
    if (old.layout.ends.length === 1 && fresh.layout.ends.length <= 1) return [stepsOf(old, 0)];
    throw new InputError(
      "To continue several sequences, both the old and the new data need sequence labels, which say what follows what.",
    );
  }
  const places = new Map(labels.map((label, index) => [String(label), index]));
  const found = wanted.map((label) => places.get(String(label)));
  if (found.every((index) => index === undefined))
    throw new InputError(
      `There is no sequence to continue: the new ones are ${show(wanted)}, and the old ones ${show(labels)}.`,
    );
  return found.map((index) => (index === undefined ? undefined : stepsOf(old, index)));
}

/** Whether any sequence was continued, and a note that says what was done. A model with no memory gets neither. */
export function describeJoin(
  old: Structure,
  parts: readonly Joined[],
): { continued?: boolean; notes: string[]; warnings: string[] } {
  if (!hasMemory(old)) return { notes: [], warnings: [] };
  const restarted = parts.filter(({ before }) => !before).map(({ label }) => label);
  const continued = restarted.length < parts.length;
  const exceptions =
    restarted.length > 0 ? ` It was restarted for the sequences that they do not have: ${show(restarted)}.` : "";
  const note = continued
    ? `The hidden chain was continued from the end of the run's data.${exceptions}`
    : "The hidden chain was restarted, as for a new subject. If the new rows carry on from the run's own, pass " +
      "--continue, or continue: true in a script.";
  const repeated = parts.reduce(
    (total, { whole, before }) => total + (before ? overlap(whole.frame, before.length) : 0),
    0,
  );
  const warning =
    `The new data begin with ${repeated} observations that the run's data end with, as a file that has been ` +
    "downloaded again would. They were taken to have happened twice. Give only the rows that come after the run's own.";
  return { continued, notes: [note], warnings: repeated > 0 ? [warning] : [] };
}

/** A match less probable than e⁻¹⁵ is no chance. */
const LEAST_SURPRISE = 15;

/** How many of the rows from `first` on repeat those just before it, or 0 if that could be chance. */
function overlap({ y }: Frame, first: number): number {
  const keys = arrayOf(y[0].length, (row) => y.map((column) => String(column[row])).join("\n"));
  const [old, fresh] = [keys.slice(0, first), keys.slice(first)];
  // The longest prefix that is also a suffix (Knuth, Morris and Pratt 1977).
  const text = [...fresh, undefined, ...old.slice(-fresh.length)];
  const border = new Int32Array(text.length);
  for (let at = 1, length = 0; at < text.length; at++) {
    while (length > 0 && text[at] !== text[length]) length = border[length - 1];
    if (text[at] === text[length]) length++;
    border[at] = length;
  }
  const shared = fresh.slice(0, border[text.length - 1]);
  const counts = new Map<string, number>();
  for (const key of old) counts.set(key, (counts.get(key) ?? 0) + 1);
  // A run of one value is no surprise under a chain that stays where it is.
  const changes = shared.filter((key, at) => key !== shared[at - 1]);
  const surprise = changes.reduce((total, key) => total + Math.log(first / (counts.get(key) ?? first)), 0);
  return surprise > LEAST_SURPRISE ? shared.length : 0;
}
