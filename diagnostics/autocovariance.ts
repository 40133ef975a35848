/** Autocovariances: directly while the lag is short, and by the fast Fourier transform beyond. */
import FFT from "fft.js";
import { mean } from "./chains.js";

/** About where direct sums have cost as much as the transform would. */
const LONGEST_DIRECT_LAG = 48;

/** The mean autocovariance of chains of one length n, with divisor n, as a function of a lag below n. */
export function autocovariance(chains: readonly Float64Array[]): (lag: number) => number {
  const length = chains[0].length;
  const deviations = new Float64Array(chains.length * length);
  for (const [index, chain] of chains.entries()) {
    const level = mean(chain);
    for (let draw = 0; draw < length; draw++) deviations[index * length + draw] = chain[draw] - level;
  }
  let everyLag: Float64Array | undefined;
  return (lag) => {
    if (lag > LONGEST_DIRECT_LAG) everyLag ??= productsByTransform(deviations, length);
    return (everyLag ? everyLag[2 * lag] : productsAtLag(deviations, length, lag)) / deviations.length;
  };
}

function productsAtLag(deviations: Float64Array, length: number, lag: number): number {
  let total = 0;
  for (let start = 0; start < deviations.length; start += length)
    for (let index = start + lag; index < start + length; index++) total += deviations[index] * deviations[index - lag];
  return total;
}

let lastTransform: FFT | undefined;

/** The summed products at every lag, as complex numbers. Power spectra add, so one inverse serves all chains. */
function productsByTransform(deviations: Float64Array, length: number): Float64Array {
  // Padding to twice the length keeps the end of a chain from wrapping round to its start.
  const size = 2 ** Math.ceil(Math.log2(2 * length));
  if (lastTransform?.size !== size) lastTransform = new FFT(size);
  const padded = new Float64Array(size);
  const spectrum = new Float64Array(2 * size);
  const power = new Float64Array(2 * size);
  for (let start = 0; start < deviations.length; start += length) {
    padded.set(deviations.subarray(start, start + length));
    lastTransform.realTransform(spectrum, padded);
    for (let real = 0; real <= size; real += 2) power[real] += spectrum[real] ** 2 + spectrum[real + 1] ** 2;
  }
  lastTransform.completeSpectrum(power);
  lastTransform.inverseTransform(spectrum, power);
  return spectrum;
}
