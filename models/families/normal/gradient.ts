/** The partial derivatives of a normal log-likelihood. */
import { sum } from "../../../src/numerics/arrays.js";
import { type Moments, scatterAbout } from "./moments.js";
import { type NormalParameters, sdOf } from "./priors.js";

export function normalGradient(parameters: NormalParameters, moments: readonly Moments[]): NormalParameters {
  const { mean } = parameters;
  const inSd = moments.map((own, k) => {
    const sd = sdOf(parameters, k);
    return (scatterAbout(own, mean[k]) / sd / sd - own.count) / sd;
  });
  return {
    mean: moments.map((own, k) => (own.count * (own.mean - mean[k])) / sdOf(parameters, k) ** 2),
    sd: typeof parameters.sd === "number" ? sum(inSd) : inSd,
  };
}
