/** ergodic label: applies a saved labeller to a file of sequences, or scores it against the file's labels. */
import { type Command, Option } from "commander";
import { applyLabeller, type FileOptions } from "../../node/labelling.js";
import { labelledColumns, scoresTable } from "../../report/labelling.js";
import { addColumnOptions } from "../column-options.js";
import { addExamples, parseNumber } from "../options.js";
import { printPieces, tellWarnings } from "../output.js";

interface Flags extends FileOptions {
  readonly score?: boolean;
  readonly marginals?: boolean;
  readonly seed?: number;
  readonly json?: boolean;
}

export function define(command: Command): void {
  addColumnOptions(
    command.description("label sequences, or score a labeller").argument("<labeller>", "a file from ergodic train"),
  )
    .option("--marginals", "add the probability of each label")
    .addOption(new Option("--score", "print token and segment scores instead").conflicts("marginals"))
    .option("--seed <n>", "for the infinite-order CRF's sampled marginals", parseNumber)
    .option("--json", "print the result as JSON")
    .action(async (saved: string, file: string, { score = false, marginals, seed, json, ...options }: Flags) => {
      const text = await applyLabeller(
        { labeller: saved, file },
        { ...options, needsLabels: score },
        (labeller, sequences) => {
          tellWarnings(labeller.warnings);
          if (score) return `${(json ? JSON.stringify : scoresTable)(labeller.evaluate(sequences))}\n`;
          const results = sequences.map(({ tokens }) => ({
            ...labeller.label(tokens),
            marginals: marginals ? labeller.marginals(tokens, { seed }) : undefined,
          }));
          const { labels } = labeller;
          return json
            ? `${JSON.stringify({ labels, sequences: results })}\n`
            : labelledColumns(sequences, results, labels);
        },
      );
      await printPieces([text]);
    });
  addExamples(command, "label chunker.json new.conll > labelled.conll", "label chunker.json test.conll --score");
}
