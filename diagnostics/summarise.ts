/** The estimates of one variable, and how reliable they are. */
import { isSamplerColumn } from "../src/draws.js";
import { sum } from "../src/numerics/arrays.js";
import {
  type Centred,
  type Chains,
  centre,
  equalLengths,
  finiteOrNull,
  pool,
  REASONS,
  variance,
  whyUndefined,
  withoutAbsent,
} from "./chains.js";
import { essTailOfRanked, splitEss } from "./ess.js";
import { mcseOfCentred } from "./mcse.js";
import { normalScores, quantileOfSorted, type Ranked, rank } from "./ranks.js";
import { rhatOfRanked } from "./rhat.js";

/** A statistic that is undefined is null, and `reason` says why. */
export interface VariableSummary {
  readonly mean: number | null;
  readonly sd: number | null;
  readonly q5: number | null;
  readonly median: number | null;
  readonly q95: number | null;
  readonly rhat: number | null;
  readonly essBulk: number | null;
  readonly essTail: number | null;
  readonly mcseMean: number | null;
  /** For a count, the share of the draws at each value. */
  readonly probabilities?: Record<string, number>;
  /** The share of draws that are not NaN, if some are. All else is then conditional on the variable's presence. */
  readonly present?: number;
  readonly reason?: string;
}

type Estimates = Pick<VariableSummary, "mean" | "sd" | "q5" | "median" | "q95">;
type Reliability = Pick<VariableSummary, "rhat" | "essBulk" | "essTail" | "mcseMean">;

export const UNEQUAL_CHAINS = "chains differ in length, so R-hat, ESS and MCSE use equally many last draws of each";

const UNKNOWN: Reliability = { rhat: null, essBulk: null, essTail: null, mcseMean: null };
const MOST_COUNT_VALUES = 50;

export function summarise(name: string, all: Chains): VariableSummary {
  const chains = all.map(withoutAbsent);
  const count = sum(chains.map(({ length }) => length));
  const present = count / sum(all.map(({ length }) => length));
  const cause = present === 0 ? REASONS.absent : whyUndefined(chains);
  const ranked = cause ? undefined : rank(equalLengths(chains));
  // The estimates use every draw, so they can share the sort unless some chains were cut.
  const whole = ranked?.sorted.length === count ? ranked : undefined;
  const sorted = whole?.sorted ?? pool(chains).sort();
  const statistics = {
    ...estimates(sorted, whole?.centred ?? centre(sorted)),
    ...(ranked ? reliability(ranked) : UNKNOWN),
  };
  const probabilities = isSamplerColumn(name) ? undefined : countProbabilities(sorted);
  const reason = cause ?? remark(statistics, present, whole !== undefined);
  return {
    ...statistics,
    ...(probabilities && { probabilities }),
    ...(present < 1 && { present }),
    ...(reason && { reason }),
  };
}

function estimates(sorted: Float64Array, { values, mean, scale }: Centred): Estimates {
  const quantile = (probability: number): number | null => finiteOrNull(quantileOfSorted(sorted, probability));
  return {
    mean: finiteOrNull(mean),
    sd: values.length > 1 ? finiteOrNull(scale * Math.sqrt(variance(values))) : null,
    q5: quantile(0.05),
    median: quantile(0.5),
    q95: quantile(0.95),
  };
}

function reliability(ranked: Ranked): Reliability {
  const scores = normalScores(ranked);
  return {
    rhat: finiteOrNull(rhatOfRanked(ranked, scores)),
    essBulk: finiteOrNull(splitEss(scores, ranked.length)),
    essTail: finiteOrNull(essTailOfRanked(ranked)),
    mcseMean: finiteOrNull(mcseOfCentred(ranked.centred, ranked.length)),
  };
}

/** What is left to explain about chains that could be diagnosed. */
function remark(statistics: Estimates & Reliability, present: number, isWhole: boolean): string | undefined {
  if (statistics.sd === null) return "the spread is too large for double precision";
  if (Object.values(statistics).includes(null)) return "too little movement within half-chains";
  if (present < 1) return REASONS.partlyAbsent;
  return isWhole ? undefined : UNEQUAL_CHAINS;
}

function countProbabilities(sorted: Float64Array): Record<string, number> | undefined {
  const counts = new Map<number, number>();
  for (const value of sorted) {
    // Far enough from zero every double is whole.
    if (!Number.isInteger(value) || Math.abs(value) > 2 ** 31) return undefined;
    if (counts.set(value, (counts.get(value) ?? 0) + 1).size > MOST_COUNT_VALUES) return undefined;
  }
  if (counts.size === 0) return undefined;
  return Object.fromEntries([...counts].map(([value, count]) => [value, count / sorted.length]));
}
