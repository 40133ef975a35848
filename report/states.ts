/** The hidden-state probabilities of each observation as text, a line at a time, since there may be millions. */
import type { StateProbabilities } from "../inference/state-probabilities.js";
import type { StateSegment } from "../inference/state-segments.js";
import { plainText } from "./text.js";

/** A table to read: probabilities to three decimals, and the most probable state. */
export function* statesTable({ probabilities, mostProbable }: StateProbabilities): Generator<string> {
  const headings = ["observation", ...(probabilities[0] ?? []).map((_, k) => `P(state ${k + 1})`), "most probable"];
  yield `${headings.join("  ")}\n`;
  for (const [t, row] of probabilities.entries()) {
    const cells = [String(t + 1), ...row.map((probability) => probability.toFixed(3)), String(mostProbable[t])];
    yield `${cells.map((cell, column) => cell.padStart(headings[column].length)).join("  ")}\n`;
  }
}

/** The same at full precision, for other programs. */
export function* statesCsv({ probabilities, mostProbable }: StateProbabilities): Generator<string> {
  yield `${["observation", ...(probabilities[0] ?? []).map((_, k) => `state${k + 1}`), "mostProbable"].join(",")}\n`;
  for (const [t, row] of probabilities.entries()) yield `${t + 1},${row.join(",")},${mostProbable[t]}\n`;
}

/** What `JSON.stringify` would give, without needing one string for all of it. */
export function* statesJson({ probabilities, mostProbable, given }: StateProbabilities): Generator<string> {
  yield '{"probabilities":[';
  for (const [t, row] of probabilities.entries()) yield `${t > 0 ? "," : ""}\n${JSON.stringify(row)}`;
  yield `\n],"mostProbable":${JSON.stringify(mostProbable)}${given ? `,"given":${JSON.stringify(given)}` : ""}}\n`;
}

/** BED: a line for each segment, with the state as its name and 1000 × its mean probability as its score. */
export function* segmentsBed(segments: readonly StateSegment[]): Generator<string> {
  for (const { sequence = "sequence", start, end, state, probability } of segments)
    yield `${plainText(String(sequence)).replace(/\s|^#/g, "_")}\t${start}\t${end}\tstate${state}\t${Math.round(1000 * probability)}\n`;
}
