/** Rank-normalised split R-hat (Vehtari, Gelman, Simpson, Carpenter and Bürkner 2021). */
import { type Chains, halves, ifDefined, isConstant, mean, variance } from "./chains.js";
import { foldedScores, normalScores, type Ranked, rank } from "./ranks.js";

/** The larger of the R-hats of the ranks, which sees location, and of the folded ranks, which sees scale. */
export function rhat(chains: Chains): number | null {
  return ifDefined(chains, (equal) => rhatOfRanked(rank(equal)));
}

export function rhatOfRanked(ranked: Ranked, scores = normalScores(ranked)): number {
  const location = splitRhat(halves(scores, ranked.length));
  const scale = splitRhat(halves(foldedScores(ranked), ranked.length));
  // Two equally frequent values fold into one, which says nothing about scale.
  return Number.isFinite(scale) ? Math.max(location, scale) : location;
}

function splitRhat(parts: readonly Float64Array[]): number {
  if (parts.every(isConstant)) return Infinity;
  return Math.sqrt(1 - 1 / parts[0].length + variance(parts.map(mean)) / mean(parts.map(variance)));
}
