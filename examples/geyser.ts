/** Old Faithful's waiting times (Azzalini and Bowman 1990): short and long waits as two hidden states. */
import { dist, family, hmm, type Table } from "ergodic";

export default (data: Table, { states = 2 }) =>
  hmm({
    y: data.numbers("waiting"),
    states,
    family: family.normal({ mean: dist.normal(70, 20), variance: dist.inverseGamma(2, 50) }),
    transition: dist.dirichlet(1),
    initial: "uniform",
  });
