/** The Monte Carlo standard error of a quantile (Vehtari, Gelman, Simpson, Carpenter and Bürkner 2021). */

import { checkProbability } from "../src/errors.js";
import { betaQuantile } from "./beta-quantile.js";
import { type Chains, ifDefined } from "./chains.js";
import { essQuantileOfRanked } from "./ess.js";
import { rank } from "./ranks.js";

/** The normal probability below minus one standard deviation. */
const ONE_SD_TAIL = 0.15865525393145707;

/** Half the distance between the draws that lie one standard error of rank to either side. It needs no density. */
export function mcseQuantile(chains: Chains, probability: number): number | null {
  checkProbability("probability", probability);
  return ifDefined(chains, (equal) => {
    const ranked = rank(equal);
    const { sorted } = ranked;
    const ess = essQuantileOfRanked(ranked, probability);
    const place = (level: number): number =>
      sorted.length * betaQuantile(level, ess * probability + 1, ess * (1 - probability) + 1) - 1;
    return sorted[Math.ceil(place(1 - ONE_SD_TAIL))] / 2 - sorted[Math.max(0, Math.floor(place(ONE_SD_TAIL)))] / 2;
  });
}
