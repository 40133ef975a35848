// Two regimes of the first column, in models that release 0.1.0 has too.
import { dist, duration, family, hmm, hsmm, model, type Table } from "ergodic";
import { hmmLikelihood, logDensities } from "ergodic/math";

export default (data: Table, { kind = "student" }) => {
  const y = data.numbers(data.columns[0]);
  if (kind === "student") return hmm({ y, states: 2, family: family.studentT() });
  if (kind === "autoregression") return hmm({ y, states: 2, family: family.autoregression() });
  if (kind === "durations")
    return hsmm({ y, states: 2, family: family.normal(), duration: duration.negativeBinomial({ shape: 2 }) });
  return model({
    prior: { sd: dist.ordered(dist.halfNormal(2).repeat(2)), transition: dist.dirichlet(1, 2).repeat(2) },
    likelihood: ({ sd, transition }) =>
      hmmLikelihood({ transition, emission: sd.map((own) => logDensities(y, dist.normal(0, own))) }),
  });
};
