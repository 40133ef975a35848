/** Finds the column that tells one subject's rows from another's, by its name or by where the time starts again. */
import type { Column } from "../../../src/data/columns.js";
import { wordsOf } from "./clocks.js";
import type { Move } from "./course.js";

const SUFFIX = "(local)?(id|identifier|no|nr|num|number|code|name|label)?";
/** Best first: one animal may wear several tags, and one subject sit several sessions. */
const SUBJECT_NAMES = [
  `(record|u?subj(ect)?|patient|participant|person|respondent|individual|indiv|animal|bird|fish|mouse|rat|pig|cow|child|student|user|customer|series|sequence)${SUFFIX}`,
  "(pt|pat|sub|ind|case|[ps])(id|no|num)|id|identifier",
  `(track|tag|collar|deployment|burst|trip|session|trial)${SUFFIX}`,
].map((pattern) => new RegExp(`^(${pattern})$`));
/** These may as well be covariates, so they count only where each has its own run of the times. */
const UNIT_NAME = new RegExp(
  `^(site|station|plot|country|region|state|county|city|firm|company|ticker|symbol|stock|asset|household|store|sensor|device|unit|entity|group)${SUFFIX}$`,
);

/** The columns whose names are those of subjects, the likeliest first. */
export function namedSubjects(columns: readonly Column[]): Column[] {
  return SUBJECT_NAMES.flatMap((pattern) => columns.filter(({ name }) => pattern.test(wordsOf(name).join(""))));
}

/** The columns whose names are those of places, firms and the like. */
export function namedUnits(columns: readonly Column[]): Column[] {
  return columns.filter(({ name }) => UNIT_NAME.test(wordsOf(name).join("")));
}

/** A column whose label changes at each of these moves, and, unless it is named as a subject, at few others. */
export function changingAt(moves: readonly Move[], columns: readonly Column[]): Column | undefined {
  const named = namedSubjects(columns);
  return [...named, ...columns].find((column) => {
    const { cells } = column;
    if (!cells || moves.length === 0 || moves.some(({ from, to }) => cells.cell(from) === cells.cell(to))) return false;
    let changes = 0;
    for (let row = 1; row < cells.length; row++) if (cells.cell(row) !== cells.cell(row - 1)) changes++;
    return changes < cells.length * 0.6 && (named.includes(column) || changes <= 2 * moves.length);
  });
}
