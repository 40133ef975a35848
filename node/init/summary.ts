/** What was chosen and why, in words. */
import { listed } from "../../src/data/reading.js";
import { show } from "../../src/errors.js";
import type { Guess, Observed } from "./guess.js";

const MOST_NAMED = 4;
const PATTERNS = {
  track: "A step and a turning angle make a track.",
  trials: "A response time and its accuracy make a trial.",
};

/** The model, as in `a mixture of "depth" (normal)`. */
export function describeModel({ kind, observed, sequence }: Guess): string {
  const families = [...new Set(observed.map(({ family }) => family))];
  const [first, last] = [observed[0].column, observed[observed.length - 1].column];
  const columns =
    observed.length > MOST_NAMED || (observed.length > 2 && families.length === 1)
      ? `the ${observed.length} columns from ${show(first)} to ${show(last)} (${joined(families)})`
      : joined(observed.map(({ column, family }) => `${show(column)} (${family})`));
  const series = sequence === undefined ? "" : `, with a series for each ${show(sequence)}`;
  return `a ${kind === "hmm" ? "hidden Markov model" : "mixture"} of ${columns}${series}`;
}

/** What in the data led to the model. It is empty if the user chose everything. */
export function explainModel({ kind, observed, pattern, leftOut = [] }: Guess): string {
  if (pattern === "items") {
    const rest = leftOut.length > 0 ? ` Left out: ${listed(leftOut)}.` : "";
    return `They are items on one short scale, so the ${kind === "hmm" ? "states" : "components"} are latent classes.${rest}`;
  }
  const reasons = observed.length > MOST_NAMED ? [] : observed.flatMap(reasonFor);
  return [pattern ? PATTERNS[pattern] : [], reasons.length > 0 ? `${joined(reasons, ", and ")}.` : []].flat().join(" ");
}

function reasonFor({ column, holds, inDegrees }: Observed): string[] {
  if (inDegrees) return [`${show(column)} holds angles in degrees, which the file turns into radians`];
  return holds ? [`${show(column)} holds ${holds}`] : [];
}

function joined(parts: readonly string[], last = " and "): string {
  return parts.length > 1 ? `${parts.slice(0, -1).join(", ")}${last}${parts.at(-1)}` : parts[0];
}
