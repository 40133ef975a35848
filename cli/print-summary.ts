/** The summary that `run`, `resume`, `relabel` and `summary` end with. */
import { summary } from "../diagnostics/summary.js";
import { wholeSummary } from "../node/folder/convergence.js";
import type { Run } from "../node/folder/read-run.js";
import type { StoredDraws } from "../node/stored-draws.js";
import { formatMoves } from "../report/moves.js";
import { formatRelabelling } from "../report/relabelling.js";
import { formatSummary } from "../report/summary.js";
import { paragraphs } from "../report/text.js";
import type { ResultFlags } from "./options.js";
import { printResult, tellNotes, tellWarnings } from "./output.js";
import { remarksOn } from "./stored-run.js";

export function printSummary(source: StoredDraws & Partial<Run>, { json, vars, strict }: ResultFlags): void {
  const { draws, moves = [], relabelling } = source;
  const found = vars ? summary(draws, { vars }) : wholeSummary(draws);
  const { notes, warnings } = remarksOn(source, vars, found.warnings);
  const result = { ...found, warnings };
  printResult(json, { ...result, relabelling }, () =>
    paragraphs([formatSummary(result), formatMoves(moves), relabelling ? formatRelabelling(relabelling) : ""]),
  );
  tellNotes(notes);
  tellWarnings(warnings, strict);
}
