/** Finds where the observations end and the summary rows under them begin. */
import { InputError, show } from "../errors.js";
import { range } from "../numerics/arrays.js";
import { amountOf } from "./amounts.js";
import { looksLikeDate } from "./dates.js";
import type { Grid } from "./grid.js";
import { matcherOf } from "./matcher.js";
import { counted, type Reading } from "./reading.js";
import type { Place } from "./rows.js";
import { isBlank, type Sample } from "./sample.js";
import { readLabel } from "./statistics.js";
import { findSubtotals, type Subtotal } from "./subtotals.js";
import { type Above, isSetOff, judge, labelOf, occursAbove } from "./summary-row.js";

const MOST_ROWS = 20;
/** Rows with no sign but their values are costly to test, so only this many are. */
const MOST_UNMARKED = 4;
const MOST_NAMED = 5;
const OVERRIDE = "Pass --footer with the number of rows to leave out, or 0 to keep them all.";

/** The row after the last observation. Whatever is left out, or kept in doubt, gets a note. */
export function findEnd(grid: Grid, top: Sample, start: number, reading: Reading, place: Place): number {
  const { source, options, notes } = reading;
  const last = lastRows(grid, start, (options.footer ?? MOST_ROWS) + 1);
  if (options.footer === 0) return grid.height;
  const match = matcherOf(grid, start, reading);
  if (options.footer !== undefined) {
    if (last.length > options.footer) {
      noteSubtotals(findSubtotals({ sample: top, start, end: last[1], typed: [], match }), reading, place);
      return last[1];
    }
    throw new InputError(
      `--footer ${options.footer} leaves nothing of ${source}, which has ${counted(last.length, "row")}.`,
    );
  }
  if (last.length < 2) return grid.height;

  // Under plain row numbers, "25%" is a label and no amount.
  const hasLabels =
    !amountOf(String(grid.cell(last[0], 0))) &&
    last.some((row) => /^(count|mean|min)$/i.test(String(grid.cell(row, 0))));
  const cell: Grid["cell"] = (row, column) => (hasLabels && column === 0 ? grid : top.grid).cell(row, column);
  const sample = { ...top, grid: { ...grid, cell } };
  const typed = range(top.width).filter(
    (column) => top.numeric.includes(column) || looksLikeDate(cell(last[0], column)),
  );
  let end = grid.height;
  let doubtful: number | undefined;
  let recurring: string | undefined;
  for (let first = 1; first < last.length && typed.length > 0 && end === grid.height; first++) {
    const foot = last.slice(first);
    const above = { sample, start, end: foot[0], typed, match };
    const verdict = judgeFoot(foot, above);
    if (verdict === "doubtful") doubtful ??= foot[0];
    if (verdict !== "summary") continue;
    end = foot[0];
    const labels = foot.flatMap((row) => labelOf(row, above)?.text ?? []).map(show);
    const label = labelOf(end, above);
    if (label && occursAbove(end, label.column, above)) recurring = label.text;
    const named = labels.length > 0 ? ` (${labels.join(", ")})` : "";
    notes.add(
      foot.length > 1
        ? `${source}, ${place(end)} to ${place(foot[foot.length - 1])} hold totals or other summaries${named}, and were left out. ${OVERRIDE}`
        : `${source}, ${place(end)} holds a total or another summary${named}, and was left out. ${OVERRIDE}`,
    );
  }
  const body = { sample, start, end, typed, match };
  const found = findSubtotals(body);
  // --footer is the remedy only if nothing but the foot is in doubt.
  const isFoot = found.every(({ row, text }, at) => row - at === doubtful && readLabel(text)?.isPlain);
  const subtotals = isFoot ? [] : found;
  noteSubtotals(subtotals, reading, place);
  if (recurring !== undefined && subtotals.length === 0)
    notes.add(`${source} has ${show(recurring)} in earlier rows too, which were kept as data. Remove any subtotals.`);
  if (doubtful !== undefined && !subtotals.some(({ row }) => row === doubtful)) {
    const label = labelOf(doubtful, body);
    notes.add(
      `${source}, ${place(doubtful)} may be a total or another summary of the rows above` +
        `${label ? ` (${show(label.text)})` : ""}, but was kept as data. ${OVERRIDE}`,
    );
  }
  return end;
}

function noteSubtotals(found: readonly Subtotal[], { source, notes }: Reading, place: Place): void {
  const named = found.slice(0, MOST_NAMED).map(({ row, text }) => `${place(row)} (${show(text)})`);
  const rest = found.length > MOST_NAMED ? ` and ${found.length - MOST_NAMED} more` : "";
  if (found.length > 0)
    notes.add(
      `${source} seems to have totals or other summaries among its observations, which were kept as data: ` +
        `${named.join(", ")}${rest}. Delete such rows from the file, or filter them out in the model.`,
    );
}

/** Up to `count` rows that are neither empty nor comments. */
function lastRows(grid: Grid, start: number, count: number): number[] {
  const rows: number[] = [];
  for (let row = grid.height - 1; row >= start && rows.length < count; row--)
    if (!isBlank(grid, row) && !(grid.isComment(row) && isBlank(grid, row, 1))) rows.push(row);
  return rows.reverse();
}

/** A foot starts with a summary, and has no observation in it. */
function judgeFoot([first, ...rest]: readonly number[], above: Above): "summary" | "doubtful" | "data" {
  const { grid, width } = above.sample;
  const opening = judge(first, above, rest.length < MOST_UNMARKED);
  if (opening === "data") return "data";
  const isApart = width > 1 && isSetOff(first, above);
  const hasNewLabel = (row: number): boolean => {
    const label = labelOf(row, above);
    return label !== undefined && !occursAbove(row, label.column, above);
  };
  // Under an empty line and a summary, any row with a new label is a further statistic.
  const verdicts = rest.map((row) =>
    opening === "summary" && isApart && hasNewLabel(row) ? "possible" : judge(row, above, true),
  );
  const labels = [first, ...rest].flatMap((row) => labelOf(row, above)?.text ?? []);
  if (verdicts.includes("data") || new Set(labels).size < labels.length)
    return opening === "summary" ? "doubtful" : "data";
  const isHeading = isApart && isBlank(grid, first, 1);
  if (opening === "possible")
    return (isHeading || (labels.length > rest.length && readLabel(labels[0]))) && verdicts.includes("summary")
      ? "summary"
      : "data";
  return opening === "summary" || verdicts.includes("summary") ? "summary" : "doubtful";
}
