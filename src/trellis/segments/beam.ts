/**
 * The beam sampler's pass, in logarithms: the reference for the WebAssembly kernel, and its fallback.
 *
 * Each step has a slice, uniform below the probability of what the current path does there: 1 inside a segment, and
 * jump × duration at its start. Given the slices, the segments whose probability clears the slice at their start are
 * equally likely before the data, and there are few of them. The paper gives the last segment a full length; here it
 * is weighed by its survival, so no length beyond the data is ever listed.
 */
import { logAddExp } from "../../numerics/log-space.js";
import type { Random } from "../../random.js";
import { fillLogDensities } from "../emissions.js";
import type { Path, SegmentTransitions } from "../transitions.js";
import { forEachSequence, lengthOf, type Trellis } from "../trellis.js";
import { DurationTable } from "./law.js";
import { forEachSegment } from "./lengths.js";

/** At each step, the log probability of what the path does there. */
export function logCeilings(
  { transitions, ends }: Trellis<SegmentTransitions>,
  tables: readonly DurationTable[],
  path: Path,
  out: Float64Array,
): Float64Array {
  out.fill(0);
  forEachSegment(path, ends, (from, to, start, end) => {
    const { logPmf, logSurvival } = tables[path[from]].cover(to - from);
    const logJump = from === start ? transitions.logInitial : transitions.logJump[path[from - 1]];
    out[from] = logJump[path[from]] + (to === end ? logSurvival : logPmf)[to - from];
  });
  return out;
}

/** Draws a path among those that clear the slices, into `out`. Returns false if a sequence has none. */
export function drawAboveSlices(
  trellis: Trellis<SegmentTransitions>,
  logSlices: Float64Array,
  random: Random,
  out: Path,
  tables = trellis.transitions.laws.map((law) => new DurationTable(law)),
): boolean {
  const { logInitial, logJump } = trellis.transitions;
  const [states, steps] = [tables.length, lengthOf(trellis)];
  const logFactor = new Float64Array(steps * states);
  fillLogDensities(trellis.emissions, 0, steps, logFactor);
  // An outlier would otherwise swamp the digits of all later sums.
  for (let t = 0; t < steps; t++) {
    const row = logFactor.subarray(t * states, (t + 1) * states);
    const largest = Math.max(...row);
    for (let k = 0; k < states; k++) row[k] -= largest;
  }
  /** The weight of all the ways for a state to end at a step, and the first step and predecessor of one drawn from them. */
  const logExit = new Float64Array(steps * states).fill(-Infinity);
  const [first, before] = [new Int32Array(steps * states), new Uint16Array(steps * states)];

  /** Offers each segment of j that may begin at t, after state i. */
  function offer(t: number, end: number, i: number, j: number, logEntry: number, logWeight: number): void {
    const { logPmf, logSurvival } = tables[j];
    // Stopping at the first pmf that fails would miss a second mode. The survival bounds all that follow.
    for (let d = 1; t + d <= end && tables[j].cover(d) && logEntry + logSurvival[d] >= logSlices[t]; d++) {
      const cell = (t + d - 1) * states + j;
      logWeight += logFactor[cell];
      if (!(logWeight > -Infinity)) return;
      if (t + d < end && logEntry + logPmf[d] < logSlices[t]) continue;
      logExit[cell] = logAddExp(logExit[cell], logWeight);
      if (random.uniform() < Math.exp(logWeight - logExit[cell])) [first[cell], before[cell]] = [t, i];
    }
  }

  let isPossible = true;
  forEachSequence(trellis.ends, (start, end) => {
    for (let j = 0; j < states; j++) offer(start, end, 0, j, logInitial[j], 0);
    for (let t = start + 1; t < end; t++)
      for (let i = 0; i < states; i++)
        for (let j = 0; j < states; j++) offer(t, end, i, j, logJump[i][j], logExit[(t - 1) * states + i]);

    const last = logExit.subarray((end - 1) * states, end * states);
    const largest = Math.max(...last);
    isPossible &&= Number.isFinite(largest);
    if (!isPossible) return;
    for (let t = end - 1, k = random.index(last.map((value) => Math.exp(value - largest))); t >= start; ) {
      const cell = t * states + k;
      out.fill(k, first[cell], t + 1);
      [t, k] = [first[cell] - 1, before[cell]];
    }
  });
  return isPossible;
}

/** One step of the beam sampler, in place. Returns false if `path` is impossible under this trellis. */
export function logBeamPath(trellis: Trellis<SegmentTransitions>, path: Path, random: Random): boolean {
  const tables = trellis.transitions.laws.map((law) => new DurationTable(law));
  const ceilings = logCeilings(trellis, tables, path, new Float64Array(path.length));
  if (ceilings.includes(-Infinity)) return false;
  const logSlices = ceilings.map((ceiling) => ceiling + Math.log(random.uniform()));
  return drawAboveSlices(trellis, logSlices, random, path, tables);
}
