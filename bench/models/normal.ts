/** The normal HMM and mixture of the benchmark, with the priors that peers/peer.R gives Stan and JAGS. */
import { dist, family, hmm, mixture, type Table } from "ergodic";
import type { HiddenModel } from "ergodic/models";

export function normalModel(kind: string, y: ArrayLike<number>, states: number): HiddenModel {
  const normal = family.normal({ mean: dist.normal(0, 10), variance: dist.inverseGamma(2, 2) });
  return kind === "hmm" ? hmm({ y, states, family: normal }) : mixture({ y, components: states, family: normal });
}

export default (data: Table, { kind = "hmm", states = 3 }) => normalModel(kind, data.numbers("y"), states);
