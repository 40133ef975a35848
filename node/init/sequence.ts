/** Guesses which column tells a table's series apart, and whether their rows are in time order. */
import { median, pairs } from "d3-array";
import { layoutOf } from "../../models/hidden/layout.js";
import type { Column } from "../../src/data/column.js";
import { type Contents, tryReading } from "../../src/data/columns.js";
import { show } from "../../src/errors.js";
import { type Clock, clocksOf, unreadClocks } from "../data/order/clocks.js";
import { courseOf, unexplained } from "../data/order/course.js";
import { orderWarning, repeatWarning, uncheckedNote } from "../data/order/disorder.js";
import { interleavedBy } from "../data/order/repeats.js";
import { changingAt, namedCreatures, namedSubjects, namedUnits } from "../data/order/subjects.js";

/** The name of the column for `sequence`, if any, and the warnings and notes that a sequential model of `observed` gets. */
export function guessSequence(
  contents: Contents,
  observed: readonly Column[],
): { sequence?: string; warnings: string[]; notes: string[] } {
  const [{ name, cells }] = observed;
  // A record's name is the chromosome's in BED output, so FASTA gets it even if there is only one.
  if (!cells) return { sequence: name === "record" ? undefined : "record", warnings: [], notes: [] };
  const { length } = cells;
  const all = clocksOf(contents, length);
  const clocks = all.filter(({ column }) => !observed.includes(column));
  const others = contents.columns.filter(
    (column) =>
      !observed.includes(column) && column.cells?.length === length && !clocks.some((clock) => clock.column === column),
  );
  const labelsOf = (column: Column): (string | null)[] => tryReading(contents.reading, column.symbols) ?? [];
  const splits = (column: Column): boolean => {
    const labels = new Set(labelsOf(column));
    return labels.size > 1 && labels.size <= length / 2 && !labels.has(null);
  };
  const stacking = (): Column | undefined => {
    const { left } = unexplained(
      clocks.map((clock) => courseOf(clock, layoutOf(length))),
      length,
    );
    const course = left.find(({ clock }) => clock.kind !== "cycle" && clock.kind !== "time of day");
    return course && (changingAt(course.falls, others) ?? changingAt(course.rises, others));
  };
  const interleaving = (): Column[] => {
    const labels = interleavedBy(clocks, layoutOf(length), others);
    return labels?.length === 1 ? labels : [];
  };
  const column =
    namedSubjects(others).find(splits) ??
    namedCreatures(others).find((creature) => splits(creature) && standTogether(labelsOf(creature))) ??
    namedUnits(others).find((unit) => splits(unit) && sharesTimes(labelsOf(unit), clocks)) ??
    [stacking() ?? []].flat().find(splits) ??
    interleaving().find(splits);

  const route = layoutOf(length, column && labelsOf(column));
  const warnings = [
    orderWarning(contents, clocks, route) ?? repeatWarning(contents, clocks, route, observed) ?? [],
  ].flat();
  const gappy = column ? undefined : namedSubjects(others).find((subject) => hasGaps(labelsOf(subject)));
  if (gappy)
    warnings.push(
      `The column ${show(gappy.name)} seems to name the subjects, but is empty in some rows, so the model joins all ` +
        "rows into one series. Fill in each row's label, and give the model that column as its sequence.",
    );
  const unread = unreadClocks(contents, all, length).filter((time) => !observed.includes(time));
  return { sequence: column?.name, warnings, notes: unread.map(uncheckedNote) };
}

/** Whether most rows are about one step apart in time, as those of a series are and the answers to a form are not. */
export function hasRegularTimes(contents: Contents, observed: readonly Column[]): boolean {
  return clocksOf(contents, observed[0].cells?.length ?? 0)
    .filter(({ column }) => !observed.includes(column))
    .flatMap(({ readings }) => readings)
    .some((times) => {
      const gaps = pairs(Array.from(times), (earlier, later) => later - earlier);
      const usual = median(gaps) ?? 0;
      return gaps.filter((gap) => Math.abs(gap / usual - 1) < 0.15).length > 0.7 * gaps.length;
    });
}

/** Whether the times recur, but never under one label. */
function sharesTimes(labels: readonly (string | null)[], clocks: readonly Clock[]): boolean {
  const times = labels.map((_, row) => clocks.map(({ readings }) => readings[0][row]).join());
  const distinct = new Set(times.map((time, row) => `${time} ${labels[row]}`));
  return clocks.length > 0 && distinct.size === labels.length && new Set(times).size <= 0.75 * labels.length;
}

function standTogether(labels: readonly (string | null)[]): boolean {
  return labels.filter((label, row) => label !== labels[row - 1]).length === new Set(labels).size;
}

function hasGaps(labels: readonly (string | null)[]): boolean {
  const distinct = new Set(labels);
  return distinct.has(null) && distinct.size > 2 && distinct.size - 1 <= labels.length / 2;
}
