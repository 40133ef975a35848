/** A check of a sampler as text, with a small rank histogram for each variable. */
import { type Check, type CheckSamplerOptions, check as plainCheck } from "../inference/check/check.js";
import type { Model } from "../src/model.js";
import { sum } from "../src/numerics/arrays.js";
import { printing } from "./display.js";
import { fixed } from "./numbers.js";
import { formatTable, paragraphs, wrap } from "./text.js";

const BLOCKS = "▁▂▃▄▅▆▇█";

/** The expected count is half height. */
function sparkline(counts: readonly number[] = []): string {
  const unit = sum(counts) / counts.length / 3.5;
  return counts.map((count) => BLOCKS[Math.min(BLOCKS.length - 1, Math.floor(count / unit))]).join("");
}

export function formatSamplerCheck({ verdict, explanation, limit, variables }: Check): string {
  const rows = Object.entries(variables).map(([name, { ranks, calibrationZ = null, jointZ = null, passed }]) => [
    name,
    sparkline(ranks),
    fixed(calibrationZ, 1),
    fixed(jointZ, 1),
    passed ? "" : "!",
  ]);
  return paragraphs([
    wrap(`${verdict[0].toUpperCase()}${verdict.slice(1)}. ${explanation}`, 0),
    formatTable([["variable", "ranks", "calibration |z|", "joint |z|", ""], ...rows]),
    `A right sampler has flat ranks, and every |z| below ${limit.toFixed(1)}.`,
  ]);
}

/** Runs simulation-based calibration and the joint-distribution test. The result is plain data that prints as a table. */
export function check<State>(model: Model<State>, options: CheckSamplerOptions = {}): Check {
  const result = plainCheck(model, options);
  return printing(
    result,
    () => formatSamplerCheck(result),
    () => ({}),
  );
}
