/** The posteriors of duration laws and change points, as text. */
import type { ChangePoints } from "../posterior/change-points.js";
import type { DurationPosterior, Quantiles } from "../posterior/duration-laws.js";
import { arrayOf, sum } from "../src/numerics/arrays.js";
import { fixed } from "./numbers.js";
import { formatTable, paragraphs } from "./text.js";

const BARS = " ▁▂▃▄▅▆▇█";
const MOST_BARS = 60;

export function durationsText(laws: readonly DurationPosterior[], { changes }: ChangePoints): string {
  const quantileTable = (of: (law: DurationPosterior) => Quantiles, decimals: number): string =>
    formatTable([
      ["state", "5%", "median", "95%"],
      ...laws
        .map(of)
        .map(({ q5, median, q95 }, k) => [String(k + 1), ...[q5, median, q95].map((q) => fixed(q, decimals))]),
    ]);
  const changeTable = formatTable([
    ["states", "5%", "median", "95%", "expected"],
    ...changes.map(({ from, to, q5, median, q95, expected }) => [
      `${from} to ${to}`,
      ...[q5, median, q95].map(String),
      fixed(expected, 2),
    ]),
  ]);
  const ofLaws = (): string[] => [
    `Mean duration\n${quantileTable(({ mean }) => mean, 1)}`,
    `Duration of a new segment\n${quantileTable(({ predictive }) => predictive, 0)}`,
    histograms(laws),
  ];
  return paragraphs([
    ...(laws.length > 0 ? ofLaws() : []),
    changes.length > 0
      ? `Change points: the first observation of each new segment\n${changeTable}`
      : "The most probable state never changes.",
  ]);
}

/** On one scale of durations, each with its own height. */
function histograms(laws: readonly DurationPosterior[]): string {
  const longest = Math.max(...laws.map(({ pmf }) => pmf.mean.length));
  const width = Math.ceil(longest / MOST_BARS);
  const lines = laws.map(({ pmf }, k) => {
    const bins = arrayOf(Math.ceil(longest / width), (bin) => sum(pmf.mean.slice(bin * width, (bin + 1) * width)));
    const highest = Math.max(...bins) || 1;
    return `${String(k + 1).padEnd(7)}|${bins.map((mass) => BARS[Math.round((8 * mass) / highest)]).join("")}|`;
  });
  return [`Its probabilities, from 1 to ${width * Math.ceil(longest / width)}`, ...lines].join("\n");
}

export function* lawsCsv(laws: readonly DurationPosterior[]): Generator<string> {
  yield "state,duration,probability,q5,q95\n";
  for (const [k, { pmf }] of laws.entries())
    for (const [index, mean] of pmf.mean.entries())
      yield `${k + 1},${index + 1},${mean},${pmf.q5[index]},${pmf.q95[index]}\n`;
}

export function* changesCsv({ probability }: ChangePoints): Generator<string> {
  yield "observation,probability\n";
  for (const [t, value] of probability.entries()) yield `${t + 1},${value}\n`;
}
