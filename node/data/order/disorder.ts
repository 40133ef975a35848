/** Decides whether the rows that a model takes as a series are out of time order, and says what to do. */
import { extent } from "d3-array";
import type { Column } from "../../../src/data/column.js";
import type { Contents } from "../../../src/data/columns.js";
import { commonest } from "../../../src/data/sample.js";
import { show } from "../../../src/errors.js";
import { forEachSequence } from "../../../src/trellis/trellis.js";
import type { Clock } from "./clocks.js";
import { type Course, courseOf, type Move, type Route, runsBackwards, unexplained } from "./course.js";
import { timeWordOf } from "./names.js";
import { interleavedBy } from "./repeats.js";
import { changingAt, namedSubjects, namedUnits } from "./subjects.js";

/** The warning for a model that takes the rows by `route`, if they are out of order. */
export function orderWarning(contents: Contents, clocks: readonly Clock[], route: Route): string | undefined {
  if (clocks.length === 0) return undefined;
  const { length } = clocks[0].cells;
  const others = besides(contents, clocks);
  const { left, advanced } = unexplained(
    clocks.map((clock) => courseOf(clock, route)),
    length,
  );
  const [subject] = namedSubjects(others);
  const hasDates = clocks.some(({ kind }) => kind === "dates");

  for (const course of left) {
    const { kind, column } = course.clock;
    const isCyclic = kind === "cycle" || kind === "time of day";
    const restarts = longFalls(course);
    const stacked = changingAt(course.falls, isCyclic ? [...namedSubjects(others), ...namedUnits(others)] : others);
    if (stacked) return stackedWarning(course, route, stacked);
    const falls = isCyclic ? course.falls.filter((move) => !restarts.has(move)) : course.falls;
    // What never rises is going round no cycle.
    if (falls.length === 0 && (course.rises.length > 0 || course.falls.length < 2)) continue;
    if (runsBackwards(course)) return backwardsWarning(course, route);
    const isTime =
      kind === "dates" ||
      kind === "years" ||
      (kind === "time of day" ? hasDates : 4 * course.falls.length <= course.rises.length) ||
      tellsRowsApart(course, route, advanced, subject, kind === "count" && isUnreadTime(column, contents));
    if (!isTime) continue;
    // A model that has its sequences is more likely given rows out of order than too few labels.
    const isStacked =
      route.ends.length <= 1 &&
      restarts.size === falls.length &&
      falls.length <= course.rises.length &&
      (falls.length > 1 || startsAgain(course, route));
    return isStacked ? stackedWarning(course, route) : shuffledWarning({ ...course, falls }, route);
  }
  return undefined;
}

/** The warning for a model that takes several interleaved series as one. */
export function repeatWarning(
  contents: Contents,
  clocks: readonly Clock[],
  route: Route,
  observed: readonly Column[],
): string | undefined {
  if (clocks.length === 0) return undefined;
  const labels = interleavedBy(
    clocks,
    route,
    besides(contents, clocks).filter((column) => !observed.includes(column)),
  );
  if (!labels) return undefined;
  return (
    `Each time in ${show(clocks[0].column.name)} repeats, once for each value of ${namesOf(labels)}. The model joins ` +
    `these rows into one series. If they are separate series, ${sequenceAdvice(route, labels)}.`
  );
}

/** The note for a column of times that no clock could be made of. */
export function uncheckedNote({ name, cells }: Column): string {
  return (
    `The order of the rows could not be checked against ${show(name)}, whose values, such as ${show(cells?.cell(0))}, ` +
    "are in no form of time that is known. The model takes the rows as they come, so see that the earliest is first."
  );
}

function besides({ columns }: Contents, clocks: readonly Clock[]): Column[] {
  return columns.filter(
    (column) => column.cells?.length === clocks[0].cells.length && !clocks.some((clock) => clock.column === column),
  );
}

/** The falls by more than half of the clock's range. */
function longFalls({ values, falls }: Course): Set<Move> {
  const [least = 0, most = 0] = extent(Array.from(values));
  return new Set(falls.filter(({ from, to }) => values[from] - values[to] > (most - least) / 2));
}

function startsAgain({ values, falls }: Course, { positions }: Route): boolean {
  return values[falls[0].to] === values[positions[0]];
}

/** In a file of trials, or where the model reads it, "time" may be how long something took. */
function isUnreadTime(column: Column, { columns, used }: Contents): boolean {
  return (
    /^time/.test(timeWordOf(column.name) ?? "") &&
    !used.has(column) &&
    !columns.some(({ name }) => /^trial/i.test(name))
  );
}

/**
 * A column in no order may be a temperature T or the period of a wave. It is a clock if each of a subject's rows has
 * its own value, and these are evenly spaced or start at the same time for all.
 */
function tellsRowsApart(
  { values }: Course,
  { positions, ends }: Route,
  advanced: Uint8Array,
  subject: Column | undefined,
  mayBeUneven: boolean,
): boolean {
  const counts = new Map<number, number>();
  const starts: number[] = [];
  let repeats = 0;
  forEachSequence(ends, (start, end) => {
    const seen = new Set<string>();
    let least = Infinity;
    for (const row of positions.subarray(start, end)) {
      if (advanced[row]) seen.clear();
      if (Number.isNaN(values[row])) continue;
      const key = `${values[row]} ${subject?.cells?.cell(row)}`;
      if (seen.has(key)) repeats++;
      seen.add(key);
      counts.set(values[row], (counts.get(values[row]) ?? 0) + 1);
      least = Math.min(least, values[row]);
    }
    starts.push(least);
  });
  const sorted = Float64Array.from(counts.keys()).sort();
  const gaps = Array.from(sorted.subarray(1), (value, at) => Number((value - sorted[at]).toPrecision(3)));
  const usual = commonest(gaps);
  const isEven = gaps.filter((gap) => gap === usual).length > gaps.length / 2;
  if (repeats > positions.length / 20) return isEven && new Set(counts.values()).size === 1;
  return isEven || (starts.length > 1 && new Set(starts).size === 1) || (mayBeUneven && repeats === 0);
}

function example({ clock: { cells }, falls: [{ from, to }] }: Course): string {
  return `${show(cells.cell(to))} at ${cells.locate(to, false)} comes after ${show(cells.cell(from))}`;
}

function sortAdvice({ clock }: Course, { ends }: Route): string {
  return `Sort the rows${ends.length > 1 ? " of each sequence" : ""} by ${show(clock.column.name)}, earliest first`;
}

function backwardsWarning(course: Course, route: Route): string {
  return (
    `The column ${show(course.clock.column.name)} runs backwards: ${example(course)}. The model takes the rows in ` +
    `the order of the file, so its transitions and forecasts run backwards too. ${sortAdvice(course, route)}.`
  );
}

function shuffledWarning(course: Course, route: Route): string {
  const { clock, falls } = course;
  const isOne = route.ends.length <= 1;
  return (
    `The column ${show(clock.column.name)} is out of order${isOne ? "" : " within a sequence"}, and goes back ` +
    `${falls.length === 1 ? "once" : `${falls.length} times`}: ${example(course)}. The model takes each row to follow ` +
    `the one before it. ${sortAdvice(course, route)}${isOne ? ", and give the model a sequence if they are several series" : ""}.`
  );
}

function stackedWarning(course: Course, route: Route, subject?: Column): string {
  const where = subject ? ` where ${show(subject.name)} changes` : "";
  return (
    `The column ${show(course.clock.column.name)} starts again${where}: ${example(course)}. The model joins these ` +
    `rows into one series. If they are separate series, ${sequenceAdvice(route, subject ? [subject] : [])}. ` +
    "Otherwise sort the rows, earliest first."
  );
}

function sequenceAdvice({ ends }: Route, labels: readonly Column[]): string {
  if (labels.length === 0) return "give the model a sequence with a label for each";
  if (ends.length > 1) return `add ${namesOf(labels)} to the labels of the model's sequence`;
  if (labels.length > 1) return `give the model a sequence whose labels join ${namesOf(labels)}`;
  return `give the model sequence: data.symbols(${JSON.stringify(labels[0].name)})`;
}

function namesOf(columns: readonly Column[]): string {
  return columns.map(({ name }) => show(name)).join(" and ");
}
