/** The filter and smoother on (state, age), on the WebAssembly kernels. */
import { arrayOf } from "../../numerics/arrays.js";
import { logSumExp } from "../../numerics/log-space.js";
import { fillLogDensities } from "../emissions.js";
import type { SegmentChain } from "../segments/chain.js";
import { logThresholds } from "../segments/dropping.js";
import type { SegmentFilter } from "../segments/filter.js";
import type { Lengths } from "../segments/law.js";
import { addCount } from "../segments/lengths.js";
import type { SegmentTransitions } from "../transitions.js";
import { forEachSequence, lengthOf, longestOf, type Trellis } from "../trellis.js";
import { type Address, type Arena, loadArena } from "./module.js";

const DOUBLES_PER_BLOCK = 2048;
/** The sizes that assembly/cohorts.ts expects: of a record, and of the margin after the oldest age. */
const DOUBLES_PER_RECORD = 16;
const MARGIN = 8;
const LOG_SMALLEST = Math.log(1e-150);

/** Beside the weights of its cohorts, each state has the pmf, its log and the log survival. */
const ARRAYS_PER_STATE = 5;
/** With the four tables of a `SegmentFilter`. Only the part of an array that the oldest cohort reaches is ever touched. */
export const DOUBLES_PER_CELL = ARRAYS_PER_STATE + 4;

/** Undefined if there is no WebAssembly, or the data are impossible. The tables lie in the thread's one arena. */
export function simdSegmentFilter(
  trellis: Trellis<SegmentTransitions>,
  { tables }: SegmentChain,
): SegmentFilter | undefined {
  const arena = loadArena();
  if (!arena) return undefined;
  const { kernels } = arena;
  const { logInitial, logJump, startsAnywhere = false } = trellis.transitions;
  const [states, steps, capacity] = [tables.length, lengthOf(trellis), longestOf(trellis) + MARGIN];
  const thresholds = logThresholds(trellis, tables);
  const generation = arena.reset();
  const isStale = (): boolean => arena.generation !== generation;

  const logInto = (cell: number): number => logJump[cell % states][Math.floor(cell / states)];
  kernels.setJumps(
    states,
    arena.allocate(DOUBLES_PER_RECORD * states),
    arena.store(states * states, (cell) => flushedExp(logInto(cell))),
    arena.store(states * states, logInto),
    arena.store(states, (k) => logInitial[k]),
    startsAnywhere,
  );
  const arrays = arrayOf(states, () => arena.allocate(ARRAYS_PER_STATE * capacity));
  for (let k = 0; k < states; k++) kernels.setCohorts(k, arrays[k], capacity, thresholds[k]);
  const addresses = [1, 1, 1, 0.5].map((size) => arena.allocate(size * steps * states));
  kernels.setSegmentTables(addresses[0], addresses[1], addresses[2], addresses[3]);
  const { doubles, integers } = arena;
  const view = (address: Address): Float64Array => doubles.subarray(address / 8, address / 8 + steps * states);
  const [logFactor, logEntry, logExit] = addresses.slice(0, 3).map(view);

  const tabulated = arrayOf(states, () => 0);
  const tabulate = (k: number): void => {
    const { logPmf, logSurvival } = tables[k].cover(kernels.agesNeeded(k));
    for (const base = arrays[k] / 8; tabulated[k] < Math.min(logPmf.length, capacity); tabulated[k]++) {
      const d = tabulated[k];
      doubles[base + d] = flushedExp(logPmf[d]);
      doubles[base + capacity + d] = logPmf[d];
      doubles[base + 2 * capacity + d] = logSurvival[d];
    }
    kernels.setTabulated(k, tabulated[k]);
  };

  let [logLikelihood, t, filled] = [0, 0, 0];
  for (const end of trellis.ends) {
    for (const start = t; t < end; ) {
      if (t === filled) {
        filled = Math.min(steps, t + Math.ceil(DOUBLES_PER_BLOCK / states));
        fillLogDensities(trellis.emissions, t, filled, logFactor.subarray(t * states, filled * states));
        // A density that is itself a trellis likelihood has taken the memory over.
        if (isStale()) return undefined;
      }
      const stop = Math.min(filled, end);
      t = kernels.filterSegments(t, stop, start, end);
      if (t < 0) return undefined;
      if (t < stop) for (let k = 0; k < states; k++) tabulate(k);
    }
    logLikelihood += logSumExp(logExit.subarray((end - 1) * states, end * states));
  }
  logLikelihood += kernels.segmentLogScale();
  if (!Number.isFinite(logLikelihood)) return undefined;
  const oldest = integers.subarray(addresses[3] / 4, addresses[3] / 4 + steps * states);
  return {
    logLikelihood,
    logFactor,
    logEntry,
    logExit,
    oldest,
    isStale,
    smooth: (...results) => smooth(arena, trellis.ends, addresses[2], Math.max(...tabulated), states, ...results),
  };
}

/** Room for the results may move the memory from under the filter's tables, so this leaves them stale. */
function smooth(
  arena: Arena,
  ends: Int32Array,
  logExit: Address,
  capacity: number,
  states: number,
  out: Float64Array,
  jumps?: Float64Array,
  lengths?: readonly Lengths[],
): Float64Array {
  const cells = lengthOf({ ends }) * states;
  const sizes = [2 * states, cells, cells, states * states, 2 * states * capacity];
  const addresses = sizes.map((size) => arena.allocate(size));
  const [exits, smoothed, begins, edges, counts] = addresses.map((address, index) =>
    arena.doubles.subarray(address / 8, address / 8 + sizes[index]).fill(0),
  );
  forEachSequence(ends, (start, end) => {
    const last = arena.doubles.subarray(logExit / 8 + (end - 1) * states, logExit / 8 + end * states);
    const logTotal = logSumExp(last);
    for (let k = 0; k < states; k++) exits[k] = Math.exp(last[k] - logTotal);
    arena.kernels.smoothSegments(
      start,
      end,
      exits.byteOffset,
      smoothed.byteOffset,
      begins.byteOffset,
      edges.byteOffset,
      counts.byteOffset,
      capacity,
    );
  });
  out.set(smoothed);
  jumps?.set(edges);
  lengths
    ?.flatMap(({ finished, censored }) => [finished, censored])
    .forEach((own, row) => {
      for (let d = 1; d < capacity; d++)
        if (counts[row * capacity + d] > 0) addCount(own, d, counts[row * capacity + d]);
    });
  arena.reset();
  return begins;
}

/** Products of two such numbers never turn subnormal, which would be slow. */
function flushedExp(x: number): number {
  return x > LOG_SMALLEST ? Math.exp(x) : 0;
}
