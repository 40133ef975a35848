/** The beam sampler's pass, on the WebAssembly kernel. */
import { argMax } from "../../numerics/arrays.js";
import type { Random } from "../../random.js";
import { fillLogDensities } from "../emissions.js";
import { logCeilings } from "../segments/beam.js";
import { DurationTable } from "../segments/law.js";
import type { Path, SegmentTransitions } from "../transitions.js";
import { forEachSequence, longestOf, type Trellis } from "../trellis.js";
import { loadArena } from "./module.js";

/** The kernel's uniforms are at least 2^-53. */
const LOG_SMALLEST_UNIFORM = -37;

/** As `logBeamPath`; undefined where the kernel cannot be used. */
export function simdBeamPath(trellis: Trellis<SegmentTransitions>, path: Path, random: Random): boolean | undefined {
  const arena = loadArena();
  if (!arena) return undefined;
  const { kernels } = arena;
  const { logInitial, logJump, laws } = trellis.transitions;
  const [states, steps, longest] = [laws.length, path.length, longestOf(trellis)];
  const tables = laws.map((law) => new DurationTable(law));
  const generation = arena.reset();
  const [logFactor, logExit, origin, logCeiling, drawn] = [states, states, states, 1, 0.25].map((size) =>
    arena.allocate(size * steps),
  );
  const view = (address: number, count: number): Float64Array =>
    arena.doubles.subarray(address / 8, address / 8 + count);

  const ceilings = logCeilings(trellis, tables, path, view(logCeiling, steps));
  let lowest = 0;
  for (let t = 0; t < steps; t++) if (ceilings[t] < lowest) lowest = ceilings[t];
  if (lowest === -Infinity) return false;
  // No slice can admit a length beyond these.
  const reaches = tables.map((table) => firstBelow(table, lowest + LOG_SMALLEST_UNIFORM, longest));
  const peaks = tables.map(({ logPmf }) => logPmf[argMax(logPmf)]);
  const capacity = Math.max(...reaches) + 1;

  kernels.setBeam(
    states,
    arena.store((states + 1) * states, (cell) => (logJump[Math.floor(cell / states)] ?? logInitial)[cell % states]),
    arena.store(2 * states * capacity, (cell) => {
      const [row, d] = [Math.floor(cell / capacity), cell % capacity];
      const { logPmf, logSurvival } = tables[row >> 1];
      return d === 0 ? peaks[row >> 1] : ((row % 2 === 0 ? logPmf : logSurvival)[d] ?? -Infinity);
    }),
    capacity,
    Math.max(...tables.map((table, k) => firstBelow(table, peaks[k], reaches[k]))),
    1.000001 * Math.exp(Math.max(...logJump.map((row) => Math.max(...row.map((entry, j) => entry + peaks[j]))))),
    logFactor,
    logExit,
    origin,
  );
  fillLogDensities(trellis.emissions, 0, steps, view(logFactor, steps * states));
  // A density that is itself a trellis likelihood has taken the memory over.
  if (arena.generation !== generation) return undefined;

  arena.seed(random);
  let isPossible = true;
  forEachSequence(trellis.ends, (start, end) => {
    isPossible &&= kernels.sampleBeam(start, end, logCeiling, drawn) !== 0;
  });
  if (isPossible) path.set(new Uint16Array(arena.doubles.buffer, drawn, steps));
  return isPossible;
}

/** The least length whose log survival is below `level`, or limit + 1. */
function firstBelow(table: DurationTable, level: number, limit: number): number {
  let d = 1;
  while (d <= limit && table.cover(d).logSurvival[d] >= level) d++;
  return d;
}
