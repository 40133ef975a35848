/** The partial derivatives of a normal log-likelihood. */
import { arrayOf, sum } from "../../../src/numerics/arrays.js";
import { type Moments, scatterAbout } from "./moments.js";
import { type NormalParameters, sdOf } from "./priors.js";

export function normalGradient(parameters: NormalParameters, moments: readonly Moments[]): NormalParameters {
  const { mean } = parameters;
  return {
    mean: moments.map((own, k) => (own.count * (own.mean - mean[k])) / sdOf(parameters, k) ** 2),
    sd: sdSlopes(parameters, (k) => [moments[k].count, scatterAbout(moments[k], mean[k])], mean.length),
  };
}

/** The partials in the standard deviations, or in the one that is shared, from each state's sum of squared residuals. */
export function sdSlopes(
  { sd }: Pick<NormalParameters, "sd">,
  residuals: (state: number) => [count: number, scatter: number],
  states: number,
): number[] | number {
  const slopes = arrayOf(states, (k) => {
    const [[count, scatter], own] = [residuals(k), typeof sd === "number" ? sd : sd[k]];
    return (scatter / own / own - count) / own;
  });
  return typeof sd === "number" ? sum(slopes) : slopes;
}
