/** The schedule of warm-up: windows that double in length, so that each estimate forgets the way in. */
import type { StepContext } from "../../src/kernel.js";

export type Warmup = NonNullable<StepContext["warmup"]>;

const FIRST_WINDOW = 20;
/** The rest of warm-up tunes step sizes to the last estimate. */
const SHARE_IN_WINDOWS = 0.9;

/** The iteration at which the window that holds the current one ends; Infinity after the last window. */
export function windowEnd({ iteration, length }: Warmup): number {
  const last = Math.floor(SHARE_IN_WINDOWS * length);
  if (iteration >= last || last < FIRST_WINDOW) return Infinity;
  let end = FIRST_WINDOW;
  while (end <= iteration) end *= 2;
  // A window takes in the next one if that would be short.
  return 1.5 * end > last ? last : end;
}
