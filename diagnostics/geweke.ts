/** Geweke's (1992) comparison of the start of a chain with its end. */
import { type Chains, centre, isConstant, mean, perChain } from "./chains.js";
import { spectrumAtZero } from "./spectral.js";

/** For each chain, the z-score of the mean of its first tenth against that of its last half. */
export function geweke(chains: Chains): (number | null)[] {
  return perChain(chains, (chain) => {
    const { values } = centre(chain);
    const first = values.subarray(0, Math.ceil((values.length - 1) / 10) + 1);
    const last = values.subarray(Math.floor((values.length - 1) / 2));
    if (isConstant(first) && isConstant(last)) return null;
    const error = Math.sqrt(spectrumAtZero(first) / first.length + spectrumAtZero(last) / last.length);
    return (mean(first) - mean(last)) / error;
  });
}
