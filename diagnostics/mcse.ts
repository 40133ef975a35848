/** Monte Carlo standard errors of the mean and the standard deviation. */
import { type Centred, type Chains, centre, ifDefined, mean, pool, variance } from "./chains.js";
import { splitEss } from "./ess.js";

export function mcseMean(chains: Chains): number | null {
  return ifDefined(chains, (equal) => mcseOfCentred(centre(pool(equal)), equal[0].length));
}

export function mcseOfCentred({ values, scale }: Centred, length: number): number {
  return scale * Math.sqrt(variance(values) / splitEss(values, length));
}

/** The delta method on the mean squared deviation, which does not assume normal draws. */
export function mcseSd(chains: Chains): number | null {
  return ifDefined(chains, (equal) => {
    const { values, scale } = centre(pool(equal));
    const squares = values.map((value) => value * value);
    const spread = variance(squares) * (1 - 1 / squares.length);
    return scale * Math.sqrt(spread / splitEss(squares, equal[0].length) / (4 * mean(squares)));
  });
}
