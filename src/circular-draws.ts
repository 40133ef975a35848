/** Draws of angles, laid out on the line so that whatever summarises them needs to know nothing of circles. */
import type { Draws, Fit } from "./draws.js";
import { circularMean, wrapAngle } from "./numerics/circle.js";
import { COUNT_COLUMN, sharesOf } from "./varying-draws.js";

const NOTE = "Each angle is given within π of its mean direction, so its draws and its interval may pass ±π.";

/** The draws, with each of `circular` within half a turn of its circular mean over all the chains. */
export function unwrapDraws(draws: Draws, circular: readonly string[] = []): Draws {
  const angles = circular.filter((name) => Object.hasOwn(draws, name));
  if (angles.length === 0) return draws;
  const unwrapped = angles.map((name) => {
    // A state's own parameter means something else at each number of states, and is summarised given that number.
    const counts = name.includes("[") ? draws[COUNT_COLUMN] : undefined;
    const countAt = (chain: number, draw: number): number => counts?.[chain][draw] ?? 0;
    const meanAt = (count: number): number =>
      circularMean(draws[name].flatMap((own, chain) => [...own.filter((_, draw) => countAt(chain, draw) === count)]));
    const centres = new Map(sharesOf(counts ?? [[0]]).map(([count]) => [count, meanAt(count)]));
    return [
      name,
      draws[name].map((own, chain) => own.map((x, draw) => wrapAngle(x, centres.get(countAt(chain, draw))))),
    ];
  });
  return { ...draws, ...Object.fromEntries(unwrapped) };
}

/** The same for a fit, which gains a note that says so. Relabel it first: the states' directions differ. */
export function unwrapFit<Result extends Pick<Fit, "draws" | "notes">>(
  fit: Result,
  circular: readonly string[] | undefined,
): Result {
  const draws = unwrapDraws(fit.draws, circular);
  return draws === fit.draws
    ? fit
    : { ...fit, draws, notes: fit.notes.includes(NOTE) ? fit.notes : [...fit.notes, NOTE] };
}
