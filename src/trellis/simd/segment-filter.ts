/** The filter on (state, age), on the WebAssembly kernel. */
import { arrayOf } from "../../numerics/arrays.js";
import { logSumExp } from "../../numerics/log-space.js";
import { fillLogDensities } from "../emissions.js";
import { logThresholds, type SegmentFilter } from "../segments/filter.js";
import type { DurationTable } from "../segments/law.js";
import type { SegmentTransitions } from "../transitions.js";
import { lengthOf, longestOf, type Trellis } from "../trellis.js";
import { type Address, loadArena } from "./module.js";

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
  tables: readonly DurationTable[],
): (SegmentFilter & { isStale(): boolean }) | undefined {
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
  return { logLikelihood, logFactor, logEntry, logExit, oldest, isStale };
}

/** Products of two such numbers never turn subnormal, which would be slow. */
function flushedExp(x: number): number {
  return x > LOG_SMALLEST ? Math.exp(x) : 0;
}
