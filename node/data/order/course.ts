/** Follows a clock through the rows in the order in which a model takes them. */
import type { Layout } from "../../../models/hidden/layout.js";
import { HOUR } from "../../../src/data/date-spellings.js";
import { forEachSequence } from "../../../src/trellis/trellis.js";
import type { Clock } from "./clocks.js";

/** The rows of the table, sequence after sequence. */
export type Route = Pick<Layout, "positions" | "ends">;

/** Two rows of the table that follow one another in a sequence. */
export interface Move {
  readonly from: number;
  readonly to: number;
}

/** Where a clock goes forward and where it goes back. */
export interface Course {
  readonly clock: Clock;
  readonly values: ArrayLike<number>;
  readonly rises: readonly Move[];
  readonly falls: readonly Move[];
}

/** Of several readings of the clock, one that is in order, or else the one that is nearest to some order. */
export function courseOf(clock: Clock, { positions, ends }: Route): Course {
  const courses = clock.readings.map((values) => {
    const rises: Move[] = [];
    const falls: Move[] = [];
    forEachSequence(ends, (start, end) => {
      let from = -1;
      for (let step = start; step < end; step++) {
        const to = positions[step];
        if (Number.isNaN(values[to])) continue;
        if (from >= 0 && values[to] > values[from]) rises.push({ from, to });
        if (
          from >= 0 &&
          values[to] < values[from] &&
          !(clock.kind === "dates" && endsSummerTime(values[from], values[to]))
        )
          falls.push({ from, to });
        from = to;
      }
    });
    return { clock, values, rises, falls };
  });
  const disorder = ({ rises, falls }: Course): number =>
    falls.length === 0 ? -1 : Math.min(rises.length, falls.length);
  return courses.reduce((best, course) => (disorder(course) < disorder(best) ? course : best));
}

/** Whether nearly every move is back in time. */
export function runsBackwards({ rises, falls }: Course): boolean {
  return falls.length > 0 && falls.length >= 4 * rises.length;
}

/** Local time repeats an hour early on a Sunday in autumn, which is March or April in the south. */
function endsSummerTime(from: number, to: number): boolean {
  const date = new Date(to);
  return (
    from - to < HOUR && date.getUTCDay() === 0 && date.getUTCHours() <= 3 && [2, 3, 9, 10].includes(date.getUTCMonth())
  );
}

/**
 * Sets aside the falls that another clock accounts for, as the year does when the month goes from 12 to 1. Returns
 * the courses that still fall, and the rows at which some sound clock moved on.
 */
export function unexplained(courses: readonly Course[], length: number): { left: Course[]; advanced: Uint8Array } {
  // A clock answers only for those that are no more to be trusted than itself.
  const trust = ({ kind, isPlain }: Clock): number =>
    kind === "dates" && isPlain ? 3 : kind === "dates" || kind === "years" ? 2 : 1;
  const needed = (course: Course): number => (course.clock.isPlain || runsBackwards(course) ? trust(course.clock) : 1);
  const advanced = new Uint8Array(length);
  const open = (course: Course): Move[] => course.falls.filter(({ to }) => advanced[to] < needed(course));
  let left = [...courses];
  for (let sound = left; sound.length > 0; ) {
    sound = left.filter((course) => open(course).length === 0);
    for (const { clock, rises } of sound)
      for (const { to } of rises) advanced[to] = Math.max(advanced[to], trust(clock));
    left = left.filter((course) => !sound.includes(course));
  }
  return { left: left.map((course) => ({ ...course, falls: open(course) })), advanced };
}
