/** A labeller's answers as a column file, and its scores as a table. */
import { type ConllSequence, formatConll } from "../labellers/conll.js";
import type { Scores, SegmentScores } from "../labellers/scores.js";
import { formatTable, paragraphs } from "./text.js";

const LEAST_SHOWN = 0.001;

/** Each row with its label, and then any marginals, as in `NP=0.950|VP=0.049`. */
export function labelledColumns(
  sequences: readonly ConllSequence[],
  results: readonly { readonly labels: readonly string[]; readonly marginals?: readonly number[][] }[],
  names: readonly string[],
): string {
  const listed = (row: readonly number[]): string =>
    row
      .map((probability, k) => ({ probability, name: names[k] }))
      .sort((a, b) => b.probability - a.probability)
      .filter(({ probability }, rank) => rank === 0 || probability >= LEAST_SHOWN)
      .map(({ probability, name }) => `${name}=${probability.toFixed(3)}`)
      .join("|");
  return formatConll(
    results.map(({ labels, marginals }, index) => {
      const { rows } = sequences[index];
      if (!marginals) return { tokens: rows, labels };
      return { tokens: rows.map((row, t) => [...row, labels[t]]), labels: marginals.map(listed) };
    }),
  );
}

export function scoresTable(scores: Scores): string {
  const row = (name: string, { precision, recall, f1, expected }: SegmentScores): string[] => [
    name,
    ...[precision, recall, f1].map((value) => value.toFixed(4)),
    String(expected),
  ];
  const rows = Object.entries(scores.byLabel).map(([label, own]) => row(label, own));
  return paragraphs([
    formatTable([["label", "precision", "recall", "f1", "segments"], ...rows, row("(all)", scores)]),
    `Accuracy ${scores.accuracy.toFixed(4)} on ${scores.tokens} tokens.`,
  ]);
}
