/** Finds the column that tells one subject's rows from another's, by its name or by where the time starts again. */
import type { Column } from "../../../src/data/column.js";
import type { Move } from "./course.js";
import { wordsOf } from "./names.js";

const SUFFIX = "((local)?(id|identifier|no|nr|num|number|code|name|label))";
/** Alone, such a name may as well be that of a count or a covariate. */
const NOUN = "bird|fish|mouse|rat|pig|cow|child|student|user|customer|sequence";
/** Best first: one animal may wear several tags, and one subject sit several sessions. */
const SUBJECT_NAMES = [
  `(record|u?subj(ect)?|patient|participant|person|respondent|individual|indiv|animal|series)${SUFFIX}?`,
  `(${NOUN})(id|identifier|name)|(pt|pat|sub|ind|case|[ps])(id|no|num)|id|identifier`,
  `(track|session|trial)${SUFFIX}?|(tag|collar|deployment|burst|trip)${SUFFIX}`,
];
const PLACE =
  "site|station|plot|country|region|state|county|city|firm|company|ticker|symbol|stock|asset|household|store|sensor|device|unit|entity|group";

function named(columns: readonly Column[], pattern: string): Column[] {
  const whole = new RegExp(`^(${pattern})$`);
  return columns.filter(({ name }) => whole.test(wordsOf(name).join("")));
}

/** The columns whose names are those of subjects, the likeliest first. */
export function namedSubjects(columns: readonly Column[]): Column[] {
  return SUBJECT_NAMES.flatMap((pattern) => named(columns, pattern));
}

/** The columns such as "mouse", which name subjects if the rows of each label stand together. */
export function namedCreatures(columns: readonly Column[]): Column[] {
  return named(columns, `(${NOUN}|tag|collar|burst)${SUFFIX}?`);
}

/** The columns such as "site" or "firm", which name series if each label has its own run of the times. */
export function namedUnits(columns: readonly Column[]): Column[] {
  return named(columns, `(${PLACE}|${NOUN})${SUFFIX}?`);
}

/** A column whose label changes at each of these moves, and, unless it is named as a subject, at few others. */
export function changingAt(moves: readonly Move[], columns: readonly Column[]): Column | undefined {
  const subjects = namedSubjects(columns);
  return [...subjects, ...columns].find((column) => {
    const { cells } = column;
    if (!cells || moves.length === 0 || moves.some(({ from, to }) => cells.cell(from) === cells.cell(to))) return false;
    let changes = 0;
    for (let row = 1; row < cells.length; row++) if (cells.cell(row) !== cells.cell(row - 1)) changes++;
    return changes < cells.length * 0.6 && (subjects.includes(column) || changes <= 2 * moves.length);
  });
}
