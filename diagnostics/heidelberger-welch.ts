/** Heidelberger and Welch's (1983) tests: is a chain stationary, and is its mean known to within a tenth? */
import { type Chains, centre, mean, perChain } from "./chains.js";
import { spectrumAtZero } from "./spectral.js";

export type HeidelbergerWelch =
  | { readonly stationary: false; readonly pValue: number }
  | {
      readonly stationary: true;
      /** Of the Cramér-von Mises test on the draws that were kept. */
      readonly pValue: number;
      /** How many draws had to go from the start. */
      readonly discarded: number;
      readonly mean: number;
      /** Of the 95% interval for the mean. */
      readonly halfWidth: number;
      /** Whether the half-width is at most a tenth of the mean's size. */
      readonly precise: boolean;
    };

/** For each chain, drops a tenth at a time, up to four, until the rest passes at the 5% level. */
export function heidelbergerWelch(chains: Chains): (HeidelbergerWelch | null)[] {
  return perChain(chains, (chain): HeidelbergerWelch | null => {
    const { values, scale, mean: level } = centre(chain);
    const spectrum = spectrumAtZero(values.subarray(Math.ceil(values.length / 2) - 1));
    if (spectrum === 0) return null;
    let pValue = 0;
    for (let tenths = 0; tenths < 5; tenths++) {
      const discarded = Math.ceil((tenths * values.length) / 10);
      const rest = values.subarray(discarded);
      pValue = cramerVonMisesTail(meanSquaredBridge(rest) / spectrum);
      if (pValue <= 0.05) continue;
      const average = level + scale * mean(rest);
      const halfWidth = 1.96 * Math.sqrt(spectrumAtZero(rest) / rest.length) * scale;
      const precise = halfWidth <= Math.abs(average) / 10;
      return { stationary: true, pValue, discarded, mean: average, halfWidth, precise };
    }
    return { stationary: false, pValue };
  });
}

/** The integral of the squared partial sums of deviations, which tend to a Brownian bridge. */
function meanSquaredBridge(values: Float64Array): number {
  const level = mean(values);
  let bridge = 0;
  let total = 0;
  for (let index = 0; index < values.length; index++) {
    bridge += values[index] - level;
    total += bridge * bridge;
  }
  return total / values.length ** 2;
}

/**
 * P(∫ B² > x) for a Brownian bridge B, by the series of Anderson and Darling (1952). It is summed until it converges:
 * with a fixed number of terms the tail rises again for large x, and the worst chains would pass.
 */
export function cramerVonMisesTail(x: number): number {
  if (x > 6) return 0; // Below 1e-13.
  let total = 0;
  for (let term = 0, weight = 1; ; term++) {
    const argument = (4 * term + 1) ** 2 / (16 * x);
    if (argument > 20) return Math.max(0, 1 - total);
    total += (weight * Math.sqrt((4 * term + 1) / x) * Math.exp(-argument) * besselKQuarter(argument)) / Math.PI;
    weight *= (term + 0.5) / (term + 1);
  }
}

/** K of order 1/4, as ∫ exp(−x cosh t) cosh(t/4) dt. The trapezoid rule converges geometrically on it. */
function besselKQuarter(x: number): number {
  const step = 0.2;
  let total = Math.exp(-x) / 2;
  for (let t = step; x * Math.cosh(t) < 50; t += step) total += Math.exp(-x * Math.cosh(t)) * Math.cosh(t / 4);
  return total * step;
}
