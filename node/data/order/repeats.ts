/** Finds series that are interleaved: each time comes once for each label of some column, whatever its name. */
import type { Column } from "../../../src/data/column.js";
import { monthOf } from "../../../src/data/date-spellings.js";
import { decimalMarkOf } from "../../../src/data/spellings.js";
import { forEachSequence } from "../../../src/trellis/trellis.js";
import type { Clock } from "./clocks.js";
import type { Route } from "./course.js";
import { timeWordOf, wordsOf } from "./names.js";
import { namedSubjects, namedUnits } from "./subjects.js";

const PART_NAME = /^(season|saison|semester|half|term|trimester|shift|weekday|dow|q|mo|mon|mth|min|sec)$/;
const PART_LABEL =
  /^([qhst][1-4]|[mw]\d\d|i{1,3}|iv|[ap]m|\d\d?:\d\d.*|spring|summer|autumn|fall|winter|morning|noon|afternoon|evening|day|night|(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?)$/i;
/** How many quarters, days, months, hours, weeks or minutes make up the next unit. */
const PART_COUNTS = [4, 7, 12, 24, 52, 53, 60];
const MOST_PAIRED = 8;

/** The column, or else the two, whose labels tell apart the rows of a sequence that share a time. */
export function interleavedBy(
  clocks: readonly Clock[],
  { positions, ends }: Route,
  columns: readonly Column[],
): Column[] | undefined {
  const isTie = (from: number, to: number): boolean =>
    clocks.every(({ readings: [values] }) => Object.is(values[from], values[to])) &&
    clocks.some(({ readings: [values] }) => !Number.isNaN(values[to]));
  /** For each step, which run of equal times it is in. */
  const runs = new Int32Array(positions.length);
  let count = 0;
  forEachSequence(ends, (start, end) => {
    for (let step = start; step < end; step++)
      runs[step] = step > start && isTie(positions[step - 1], positions[step]) ? count : ++count;
  });
  if (count < 3 * ends.length || count > 0.75 * positions.length) return undefined;

  const separates = (chosen: readonly Column[]): boolean => {
    const lastRun = new Map<string, number>();
    let clashes = 0;
    for (let step = 0; step < positions.length; step++) {
      const label = chosen.map(({ cells }) => cells?.cell(positions[step])).join("\n");
      if (lastRun.get(label) === runs[step]) clashes++;
      lastRun.set(label, runs[step]);
      // Measurements differ within a time too, but do not come back at most other times.
      if (clashes > positions.length / 50 || lastRun.size * count > 2 * positions.length) return false;
    }
    return true;
  };
  const named = [...namedSubjects(columns), ...namedUnits(columns)];
  const candidates = [...named, ...columns.filter((column) => !named.includes(column) && mayNameSeries(column))];
  const few = candidates.slice(0, MOST_PAIRED);
  const pairs = few.flatMap((first, at) => few.slice(at + 1).map((second) => [first, second]));
  return [...candidates.map((column) => [column]), ...pairs].find(separates);
}

/** Not so the seasons of a year or the shifts of a day, which make one series. */
function mayNameSeries({ name, cells }: Column): boolean {
  if (!cells || timeWordOf(name) !== undefined || wordsOf(name).some((word) => PART_NAME.test(word))) return false;
  const seen = new Set<string>();
  for (let row = 0; row < Math.min(cells.length, 1000); row++) seen.add(String(cells.cell(row)));
  const labels = [...seen];
  if (labels.length < 2 || labels.some(decimalMarkOf)) return false;
  if (labels.every((label) => PART_LABEL.test(label) || monthOf(label))) return false;
  return !(PART_COUNTS.includes(labels.length) && labels.every((label) => Number(label) <= labels.length));
}
