/**
 * Old Faithful's waiting times, where the chance of a long wait depends on the length of the eruption before it.
 *
 *   ergodic run examples/covariate-hmm.ts --data examples/data/geyser.csv --out runs/covariate
 */
import { dist, model, type Table } from "ergodic";
import { add, hmmLikelihood, logDensities, logistic, mul, sub } from "ergodic/math";

export default (data: Table) => {
  const y = data.numbers("waiting");
  // Each row holds a wait and the eruption that ended it. Lengths are centred on 3.5 minutes.
  const before = [0, ...sub(data.numbers("duration"), 3.5).slice(0, -1)];
  return model({
    prior: {
      mean: dist.ordered(dist.normal(70, 20).repeat(2)),
      sd: dist.halfNormal(10).repeat(2),
      intercept: dist.normal(0, 2).repeat(2),
      slope: dist.normal(0, 2),
    },
    likelihood: ({ mean, sd, intercept, slope }) =>
      hmmLikelihood({
        transition: intercept.map((own) => {
          const long = logistic(add(own, mul(slope, before)));
          return [sub(1, long), long];
        }),
        emission: [0, 1].map((k) => logDensities(y, dist.normal(mean[k], sd[k]))),
      }),
  });
};
