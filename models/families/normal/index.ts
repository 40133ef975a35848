/** Real numbers, with a mean and a standard deviation for each state. */
import type { Family } from "../family.js";
import { defaultPriorNotes, RELATIVE_VARIANCE_FLOOR, readNumbers, realFeatures, spreadOf } from "../observations.js";
import { normalGradient } from "./gradient.js";
import { type Moments, momentsOfPath, weightedMoments } from "./moments.js";
import { checkNormalOptions, type NormalOptions, type NormalParameters, normalPriors, sdOf } from "./priors.js";
import { normalScan } from "./scan.js";
import { maximiseNormal, normalConditionals } from "./updates.js";

export function normal(options: NormalOptions = {}): Family<NormalParameters, Moments[]> {
  checkNormalOptions(options);
  return {
    name: "normal",
    bind(y, states) {
      const spread = spreadOf(readNumbers("normal", y));
      const priors = normalPriors(options, spread, states);
      const defaultFloor = RELATIVE_VARIANCE_FLOOR * (spread.variance || 1);
      // A vague prior can put a mean so far out that the data would vanish in its rounding error.
      const centresOf = ({ mean }: NormalParameters): number[] =>
        spread.count === 0 ? mean : mean.map((value) => Math.min(spread.greatest, Math.max(spread.least, value)));
      return {
        fields: priors.fields,
        moments: { mean: "mean", sd: "sd" },
        notes: defaultPriorNotes(priors.scaled),
        observe(y, positions) {
          const values = readNumbers("normal", y, positions);
          return {
            isMissing: (step) => Number.isNaN(values[step]),
            emissions: (parameters) => ({
              kind: "normal",
              states,
              y: values,
              mean: parameters.mean,
              sd: parameters.mean.map((_, k) => sdOf(parameters, k)),
            }),
            tally: (parameters, path) => momentsOfPath(values, path, centresOf(parameters)),
            weightedTally: (parameters, weights) => weightedMoments(values, weights, centresOf(parameters)),
            hasExactWeights: true,
            features: (random) => realFeatures(values, spread, random),
          };
        },
        conditionals: normalConditionals(priors, spread.greatest - spread.least),
        scan: () => normalScan(priors),
        gradient: normalGradient,
        maximise: (parameters, moments, floor = defaultFloor) => maximiseNormal(priors, parameters, moments, floor),
        simulate: (parameters, k, _, random) => parameters.mean[k] + sdOf(parameters, k) * random.normal(),
        divergence: (parameters, a, b) =>
          normalDivergence((parameters.mean[a] - parameters.mean[b]) ** 2, sdOf(parameters, a), sdOf(parameters, b)),
      };
    },
  };
}

/** The symmetrised Kullback-Leibler divergence of two normals, whose means differ by the root of `squaredGap`. */
export function normalDivergence(squaredGap: number, a: number, b: number): number {
  return 0.5 * ((a / b - b / a) ** 2 + squaredGap / a ** 2 + squaredGap / b ** 2);
}
