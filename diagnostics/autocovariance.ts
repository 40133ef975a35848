/** Autocovariances: directly while the lag is short, and by the fast Fourier transform beyond. */
import FFT from "fft.js";
import { mean } from "./chains.js";

/** About where direct sums have cost as much as the transform would. */
const DIRECT_LAGS = 48;

/** The mean autocovariance of chains of one length n, with divisor n, as a function of a lag below n. */
export function autocovariance(chains: readonly Float64Array[]): (lag: number) => number {
  const length = chains[0].length;
  const deviations = new Float64Array(chains.length * length);
  for (const [index, chain] of chains.entries()) writeDeviations(chain, deviations, index * length);
  const shortLags: number[] = [];
  let everyLag: Float64Array | undefined;
  return (lag) => {
    // A correlation that is still high at lag 7 will outlast the direct lags, so they would be wasted.
    if (lag >= DIRECT_LAGS || (lag > 7 && shortLags[7] > 0.45 * shortLags[0])) {
      everyLag ??= productsByTransform(deviations, length);
      return everyLag[2 * lag] / deviations.length;
    }
    while (shortLags.length <= lag) shortLags.push(...productsAtFourLags(deviations, length, shortLags.length));
    return shortLags[lag] / deviations.length;
  };
}

function writeDeviations(chain: Float64Array, out: Float64Array, start: number): void {
  const level = mean(chain);
  for (let draw = 0; draw < chain.length; draw++) out[start + draw] = chain[draw] - level;
}

/** The summed products at `lag` and the next three. Four independent sums take hardly longer than one. */
function productsAtFourLags(deviations: Float64Array, length: number, lag: number): number[] {
  let sum0 = 0;
  let sum1 = 0;
  let sum2 = 0;
  let sum3 = 0;
  for (let start = 0; start < deviations.length; start += length) {
    let back1 = 0;
    let back2 = 0;
    let back3 = 0;
    for (let index = start + lag, end = start + length; index < end; index++) {
      const value = deviations[index];
      const back0 = deviations[index - lag];
      sum0 += value * back0;
      sum1 += value * back1;
      sum2 += value * back2;
      sum3 += value * back3;
      back3 = back2;
      back2 = back1;
      back1 = back0;
    }
  }
  return [sum0, sum1, sum2, sum3];
}

let lastTransform: FFT | undefined;

/** The summed products at every lag, as complex numbers. Power spectra add, so one inverse serves all chains. */
function productsByTransform(deviations: Float64Array, length: number): Float64Array {
  // Padding to twice the length keeps the end of a chain from wrapping round to its start.
  const size = 1 << Math.ceil(Math.log2(2 * length));
  if (lastTransform?.size !== size) lastTransform = new FFT(size);
  const padded = new Float64Array(size);
  const spectrum = new Float64Array(2 * size);
  const power = new Float64Array(2 * size);
  for (let start = 0; start < deviations.length; start += length) {
    padded.set(deviations.subarray(start, start + length));
    lastTransform.realTransform(spectrum, padded);
    for (let real = 0; real <= size; real += 2)
      power[real] += spectrum[real] * spectrum[real] + spectrum[real + 1] * spectrum[real + 1];
  }
  lastTransform.completeSpectrum(power);
  lastTransform.inverseTransform(spectrum, power);
  return spectrum;
}
