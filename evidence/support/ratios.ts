/** The posterior density over a proposal's, at draws of each: what bridge sampling and its relatives work from. */
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import type { Series } from "./average.js";
import { fitNormalMixture, type Proposal } from "./normal-mixture.js";
import { halvesOf, type Posterior } from "./posterior.js";

export interface LogRatios {
  readonly atProposals: Series;
  readonly atDraws: Series;
}

const FEWEST_PROPOSALS = 4000;

/** Unless one is given, the proposal is fitted to the first half of each chain. The ratios use the second. */
export function logRatios<State>(
  posterior: Posterior<State>,
  random: Random,
  count?: number,
  given?: Proposal,
): LogRatios {
  const [first, second] = halvesOf(posterior.chains);
  const proposal = given ?? fitNormalMixture(first.flat().map(({ position }) => position));
  const independent = arrayOf(count ?? Math.max(FEWEST_PROPOSALS, 2 * second.flat().length), () => {
    const position = proposal.draw(random);
    return posterior.logDensity(posterior.space.at(position)) - proposal.logDensity(position);
  });
  const chains = second.map((chain) =>
    chain.map((point) => posterior.logHeight(point) - proposal.logDensity(point.position)),
  );
  return { atProposals: { independent }, atDraws: { chains } };
}
