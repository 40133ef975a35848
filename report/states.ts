/** The hidden-state probabilities of each observation as text, a line at a time, since there may be millions. */

import type { AveragedStates } from "../posterior/state-probabilities.js";
import type { StateSegment } from "../posterior/state-segments.js";
import { arrayOf, range } from "../src/numerics/arrays.js";
import { plainText } from "./text.js";

const indicesOf = ({ model }: AveragedStates): number[] => range(model.hidden?.count ?? 0);

/** A table to read: probabilities to three decimals, and the most probable state. */
export function* statesTable(states: AveragedStates): Generator<string> {
  const { length, row, likeliest } = states;
  const headings = ["observation", ...indicesOf(states).map((k) => `P(state ${k + 1})`), "most probable"];
  yield `${headings.join("  ")}\n`;
  for (let t = 0; t < length; t++) {
    const cells = [String(t + 1), ...row(t).map((probability) => probability.toFixed(3)), String(likeliest(t).state)];
    yield `${cells.map((cell, column) => cell.padStart(headings[column].length)).join("  ")}\n`;
  }
}

/** The same at full precision, for other programs. */
export function* statesCsv(states: AveragedStates): Generator<string> {
  const { length, row, likeliest } = states;
  yield `${["observation", ...indicesOf(states).map((k) => `state${k + 1}`), "mostProbable"].join(",")}\n`;
  for (let t = 0; t < length; t++) yield `${t + 1},${row(t).join(",")},${likeliest(t).state}\n`;
}

/** The JSON of `stateProbabilities` and of `further`, without needing one string for all of it. */
export function* statesJson({ length, row, likeliest, given }: AveragedStates, further: object): Generator<string> {
  yield '{"probabilities":[';
  for (let t = 0; t < length; t++) yield `${t > 0 ? "," : ""}\n${JSON.stringify(row(t))}`;
  const mostProbable = arrayOf(length, (t) => likeliest(t).state);
  yield `\n],${JSON.stringify({ mostProbable, given, ...further }).slice(1)}\n`;
}

/** BED: a line for each segment, with the state as its name and 1000 × its mean probability as its score. */
export function* segmentsBed(segments: readonly StateSegment[]): Generator<string> {
  for (const { sequence = "sequence", start, end, state, probability } of segments)
    yield `${plainText(String(sequence)).replace(/\s|^#/g, "_")}\t${start}\t${end}\tstate${state}\t${Math.round(1000 * probability)}\n`;
}
