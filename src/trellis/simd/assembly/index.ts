/** The trellis kernels, in AssemblyScript. `Kernels` in ../module.ts types what is exported here. */
import { get, rowBytes, set, sumRow } from "./memory";

export { sampleBeam, setBeam } from "./beam";
export { filterDense, sampleDense, smoothDense } from "./dense";
export { generalFactors, normalFactors, setNormal, tabulate, tabulatedFactors } from "./emissions";
export { filterIndependent, sampleIndependent } from "./independent";
export { logLikelihood, resetLikelihood } from "./likelihood";
export { heapBase } from "./memory";
export { seed } from "./random";
export { smoothSegments } from "./segment-smoother";
export { setJumps, setSegmentTables } from "./segment-tables";
export { agesNeeded, filterSegments, segmentLogScale, setCohorts, setTabulated } from "./segments";
export { filterSparse, sampleSparse, setGraph, smoothSparse } from "./sparse";
export { TALLY_BLOCK, TALLY_STATES, tallyCentres, tallyMoments, tallyPairs, tallyPath, tallyResults, tallyValues } from "./tally";
export { filterVarying, sampleVarying, setMatrices, smoothVarying } from "./varying";
export { filterWords, sampleWords, tabulateWords } from "./words";

/** Normalises padded rows and closes up their padding, in place. */
export function packProbabilities(rows: usize, steps: i32, count: i32): void {
  const bytes = rowBytes(count);
  for (let t = 0, out = rows; t < steps; t++, rows += bytes, out += (<usize>count) << 3) {
    const scale = 1 / sumRow(rows, bytes);
    for (let k = 0; k < count; k++) set(out, k, get(rows, k) * scale);
  }
}
